% Operands that come out of a list, and so must be tested.
:- use_module(library(clpfd)).
:- initialization(main, main).

total([], Sum, Sum).
total([X|Xs], Sum0, Sum) :- Sum1 #= Sum0 + X, total(Xs, Sum1, Sum).
main :- numlist(1, 1000, Xs), forall(between(1, 300000, N), ( total(Xs, N, Sum), Sum > 0 )), write(done), nl.
