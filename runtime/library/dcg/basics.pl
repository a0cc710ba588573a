:- module(dcg_basics, [
    string//1, string_without//2, remainder//1, eos//0, eol//0,
    white//0, whites//0, blank//0, blanks//0, blanks_to_nl//0, nonblank//1, nonblanks//1,
    digit//1, digits//1, integer//1, float//1, number//1, xdigit//1, xdigits//1, xinteger//1,
    alpha_to_lower//1, csym//1, csymf//1, prolog_var_name//1, atom//1
]).

%! string(-Codes)//
%  Any codes, the fewest first.
string([]) --> [].
string([C|Cs]) --> [C], string(Cs).

%! string_without(+Stops, -Codes)//
%  All the codes up to the first that is in Stops, a list or a string.
string_without(Stops, Codes) -->
    { string(Stops) -> string_codes(Stops, List) ; List = Stops },
    until(List, Codes).

until(Stops, [C|Cs]) --> [C], { \+ memberchk(C, Stops) }, !, until(Stops, Cs).
until(_, []) --> [].

%! remainder(-Codes)//
%  The rest of the input.
remainder(Rest, Rest, []).

%! eos//
%! eol//
%  The end of the input; a line's end or the end of the input.
eos([], []).

eol --> "\n", !.
eol --> "\r\n", !.
eol --> eos.

%! white//
%! whites//
%  One space or tab, or all that follow.
white --> [C], { nonvar(C), ( C == 0'\s -> true ; C == 0'\t ) }.

whites --> white, !, whites.
whites --> [].

%! blank//
%! blanks//
%! blanks_to_nl//
%  One layout character, all that follow, or those up to and including the line's end.
blank --> [C], { nonvar(C), '$code_type'(C, space) }.

blanks --> blank, !, blanks.
blanks --> [].

blanks_to_nl --> "\n", !.
blanks_to_nl --> blank, !, blanks_to_nl.
blanks_to_nl --> eos.

%! nonblank(-Code)//
%! nonblanks(-Codes)//
%  One visible character, or all that follow.
nonblank(C) --> [C], { code_type(C, graph) }.

nonblanks([C|Cs]) --> nonblank(C), !, nonblanks(Cs).
nonblanks([]) --> [].

%! digit(?Code)//
%! digits(?Codes)//
%  One decimal digit, or all that follow.
digit(C) --> [C], { integer(C) -> C >= 0'0, C =< 0'9 ; code_type(C, digit) }.

digits([C|Cs]) --> digit(C), !, digits(Cs).
digits([]) --> [].

%! integer(?N)//
%! float(?X)//
%! number(?X)//
%  Reads or writes a number with an optional sign.
integer(N) --> { integer(N) }, !, written(N).
integer(N) --> signed_digits(Codes, []), { number_codes(N, Codes) }.

float(X) --> { float(X) }, !, written(X).
float(X) --> number(Read), { float(Read), X = Read }.

number(X) --> { nonvar(X) }, !, written(X).
number(X) -->
    signed_digits(Codes, Fraction),
    (   ".", digit(D)
    ->  { Fraction = [0'., D|Ds] }, more_digits(Ds, Exponent)
    ;   { Exponent = Fraction }
    ),
    (   ( "e" ; "E" )
    ->  { Exponent = [0'e|Power] }, signed_digits(Power, [])
    ;   { Exponent = [] }
    ),
    { number_codes(X, Codes) }.

signed_digits(Codes, Tail) -->
    ( "-" -> { Codes = [0'-, D|Ds] } ; "+" -> { Codes = [D|Ds] } ; { Codes = [D|Ds] } ),
    digit(D),
    more_digits(Ds, Tail).

more_digits([D|Ds], Tail) --> digit(D), !, more_digits(Ds, Tail).
more_digits(Tail, Tail) --> [].

written(Term, Codes, Rest) :- format(codes(Codes, Rest), "~w", [Term]).

%! xdigit(-Weight)//
%! xdigits(-Weights)//
%! xinteger(?N)//
%  One hexadecimal digit, all that follow, or the integer that they make.
xdigit(Weight) --> [C], { code_type(C, xdigit(Weight)) }.

xdigits([W|Ws]) --> xdigit(W), !, xdigits(Ws).
xdigits([]) --> [].

xinteger(N, Codes, Rest) :- integer(N), !, format(codes(Codes, Rest), "~16r", [N]).
xinteger(N) --> xdigit(First), hexadecimal(First, N).

hexadecimal(High, N) --> xdigit(W), !, { Next is High * 16 + W }, hexadecimal(Next, N).
hexadecimal(N, N) --> [].

%! alpha_to_lower(?Code)//
%  A letter, whose lower case is Code.
alpha_to_lower(Lower) -->
    [C],
    {   nonvar(C)
    ->  ( '$code_type'(C, upper(Small)) -> Lower = Small ; '$code_type'(C, alpha), Lower = C )
    ;   C = Lower
    }.

%! csym(?Code)//
%! csymf(?Code)//
%  A character that may be in a C identifier, or start one.
csym(C) --> [C], { code_type(C, csym) }.

csymf(C) --> [C], { code_type(C, csymf) }.

%! prolog_var_name(-Name)//
%  The name of a Prolog variable.
prolog_var_name(Name) -->
    [C], { code_type(C, prolog_var_start) }, !,
    name_rest(Cs),
    { atom_codes(Name, [C|Cs]) }.

name_rest([C|Cs]) --> [C], { code_type(C, prolog_identifier_continue) }, !, name_rest(Cs).
name_rest([]) --> [].

%! atom(+Term)//
%  Writes Term.
atom(Term) --> { '$expect'(nonvar, Term, atom/3) }, written(Term).
