% Recursion with results.
:- use_module(library(clpfd)).
:- initialization(main, main).

fib(0, 0).
fib(1, 1).
fib(N, F) :- N #> 1, A #= N - 1, B #= N - 2, fib(A, X), fib(B, Y), F #= X + Y.
main :- fib(39, F), !, write(F), nl.
