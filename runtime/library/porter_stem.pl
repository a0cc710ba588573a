:- module(porter_stem, [tokenize_atom/2]).

%! tokenize_atom(+Text, -Tokens)
%  Splits Text into words, numbers and single marks, and drops its white space.
tokenize_atom(Text, Tokens) :- atom_codes(Text, Codes), phrase(tokens(Found), Codes), Tokens = Found.

tokens(Tokens) --> blanks, ( token(Token) -> { Tokens = [Token|Rest] }, tokens(Rest) ; { Tokens = [] } ).

token(Number) --> \+ "+", number(Number).
token(Word) -->
    [First],
    ( { is_in_word(First) } -> rest_of_word(Rest) ; { Rest = [] } ),
    { atom_codes(Word, [First|Rest]) }.

rest_of_word(Codes) --> ( [Code], { is_in_word(Code) } -> { Codes = [Code|Rest] }, rest_of_word(Rest) ; { Codes = [] } ).

is_in_word(Code) :- Code \== 0'_, code_type(Code, alnum).
