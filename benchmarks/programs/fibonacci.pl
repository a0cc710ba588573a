% Fibonacci numbers by double recursion.

rounds(150).

benchmark(F) :- fib(24, F).

fib(N, 1) :- N < 2, !.
fib(N, F) :- A is N - 1, B is N - 2, fib(A, FA), fib(B, FB), F is FA + FB.

:- include(harness).
