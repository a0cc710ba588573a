:- module(numbers, [square/2]).
:- export(cube/2).

square(X, Y) :- Y is X * X.
cube(X, Y) :- Y is X ^ 3.
