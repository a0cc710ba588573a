% Results that go into a list.
:- use_module(library(clpfd)).
:- initialization(main, main).

next([], []).
next([X|Xs], [Y|Ys]) :- Y #= X + 1, next(Xs, Ys).
main :- numlist(1, 1000, Xs), forall(between(1, 200000, _), ( next(Xs, Ys), Ys = [2|_] )), write(done), nl.
