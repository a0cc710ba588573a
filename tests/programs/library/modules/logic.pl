:- module(logic, [op(700, xfx, ===>), op(200, xfy, &), prove/1, show/0, each/2, pass_on/1, counter/1]).
:- op(650, xfx, hides).
:- reexport(numbers, [square/2]).
:- meta_predicate each(1, +), pass_on(:), owner(:).
:- dynamic counter/1.

counter(0).

prove(A & B ===> C) :- ( C = A ; C = B ), !.

show :-
    Term = (cloud hides sun & moon),
    format("~@~n", [quoted(Term)]),
    write_term(Term, [module(logic)]), nl,
    term_string(Read, "a hides b", [module(logic)]), writeq(Read), nl.

pass_on(Term) :- owner(Term).

owner(Module:Plain) :- print(Module-Plain), nl.

quoted(Term) :- writeq(Term).

each(Goal, List) :- forall(member(X, List), call(Goal, X)).
