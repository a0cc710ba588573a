% A loop on its arguments.
:- use_module(library(clpfd)).
:- initialization(main, main).

count(N, Sum, Sum) :- N #=< 0.
count(N, Sum0, Sum) :- N #> 0, M #= N - 1, Sum1 #= (Sum0 + N * 3) mod 1000003, count(M, Sum1, Sum).
main :- count(100000000, 0, Sum), write(Sum), nl.
