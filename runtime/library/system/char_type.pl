:- module('$char_type', [char_type/2, code_type/2]).

%! char_type(?Char, ?Type)
%! code_type(?Code, ?Type)
%  The character is of Type, such as `alpha`, `digit(Weight)`, `space`, `upper(Lower)` or `to_lower(Upper)`.
char_type(Char, Type) :-
    (   nonvar(Char), nonvar(Type)
    ->  '$char_type'(Char, Type)
    ;   search(char, Char, Type)
    ).

code_type(Code, Type) :-
    (   nonvar(Code), nonvar(Type)
    ->  '$code_type'(Code, Type)
    ;   search(code, Code, Type)
    ).

search(Form, Character, Type) :-
    (   nonvar(Character)
    ->  '$char_types'(Types),
        member(Type, Types)
    ;   '$char_range'(Type, Ranges),
        member(Low-High, Ranges),
        between(Low, High, Code),
        ( Form == char -> char_code(Character, Code) ; Character = Code )
    ),
    ( Form == char -> '$char_type'(Character, Type) ; '$code_type'(Character, Type) ).
