% Quasi-quotations with a syntax of the program's own, and those of library(strings).
:- use_module(library(quasi_quotations)).
:- use_module(library(strings)).
:- initialization(main, main).

:- quasi_quotation_syntax(words).
words(Text, Extra, _Names, Result) :-
    with_quasi_quotation_input(Text, Stream, read_string(Stream, _, String)),
    split_string(String, " ", "", Words),
    append(Words, Extra, Result).

list({|words||it's "raw" \n. % text|}).

letter(Name, Count, {|string(Name, Count)||
    | Dear {Name},
    |   you have {Count}.
    |}).

main :-
    list(List), print(List), nl,
    Last = end, print({|words(Last)||a b|}), nl,
    letter(ann, 3, Letter), write(Letter),
    term_string(Term, "f({|words(1)||x y|})", []), print(Term), nl.
