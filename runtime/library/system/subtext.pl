:- module('$subtext', [sub_atom/5, sub_string/5, atom_concat/3, string_concat/3, text_concat/3]).

% Each primitive checks the arguments and answers the deterministic modes. Otherwise it gives a plan.

%! sub_atom(+Atom, ?Before, ?Length, ?After, ?Part)
%  Part is the Length characters of Atom that have Before characters before them and After after them.
sub_atom(Text, Before, Length, After, Part) :-
    '$sub_atom'(Text, Before, Length, After, Part, Plan),
    (   Plan == true
    ->  true
    ;   place(Plan, Text, Before, Length, After, Part),
        ( var(Part) -> '$sub_atom'(Text, Before, Length, After, Part, _) ; true )
    ).

%! sub_string(+Text, ?Before, ?Length, ?After, ?Part)
%  As sub_atom/5, but Part is a string.
sub_string(Text, Before, Length, After, Part) :-
    '$sub_string'(Text, Before, Length, After, Part, Plan),
    (   Plan == true
    ->  true
    ;   place(Plan, Text, Before, Length, After, Part),
        ( var(Part) -> '$sub_string'(Text, Before, Length, After, Part, _) ; true )
    ).

place(found(At, Byte, Room), Text, Before, _, After, Part) :-
    occurrence(Text, Part, At, Byte, Before),
    After is Room - Before.
place(any(Size), _, Before, Length, After, Part) :-
    (   integer(Length) -> Last is Size - Length, between(0, Last, Before)
    ;   integer(After) -> Last is Size - After, between(0, Last, Before)
    ;   between(0, Size, Before), Most is Size - Before, between(0, Most, Length)
    ),
    var(Part).

% Looking one occurrence ahead leaves no choice point at the last.
occurrence(Text, Part, At, Byte, Before) :-
    (   '$next_occurrence'(Text, Part, At, Byte, NextAt, NextByte)
    ->  ( Before = At ; occurrence(Text, Part, NextAt, NextByte, Before) )
    ;   Before = At
    ).

%! atom_concat(?Front, ?Back, ?Whole)
%  Whole is the text of Front followed by that of Back. With only Whole given, gives each split.
atom_concat(Front, Back, Whole) :-
    '$atom_concat'(Front, Back, Whole, Plan),
    (   Plan == true
    ->  true
    ;   sub_atom(Whole, 0, Length, _, Front),
        sub_atom(Whole, Length, _, 0, Back)
    ).

%! string_concat(?Front, ?Back, ?Whole)
%  As atom_concat/3, but gives strings.
string_concat(Front, Back, Whole) :-
    '$string_concat'(Front, Back, Whole, Plan),
    (   Plan == true
    ->  true
    ;   sub_string(Whole, 0, Length, _, Front),
        sub_string(Whole, Length, _, 0, Back)
    ).

%! text_concat(?Front, ?Back, ?Whole)
%  As atom_concat/3, but gives a string if one is given, or else a list if one is given.
text_concat(Front, Back, Whole) :-
    Texts = [Front, Back, Whole],
    (   member(Text, Texts), string(Text) -> Form = string
    ;   member(Text, Texts), nonvar(Text), Text = [First|_] -> ( integer(First) -> Form = codes ; Form = chars )
    ;   Form = atom
    ),
    maplist(given_as_string, Texts, Strings),
    Strings = [A, B, C],
    string_concat(A, B, C),
    maplist(in_form(Form), Strings, Texts).

given_as_string(Text, String) :- ( var(Text) -> true ; atom_string(Text, String) ).

in_form(Form, String, Text) :-
    (   nonvar(Text) -> true
    ;   Form == atom -> atom_string(Text, String)
    ;   Form == codes -> string_codes(String, Text)
    ;   Form == chars -> string_chars(String, Text)
    ;   Text = String
    ).
