% An incremental table follows a dynamic predicate that is not declared incremental.
:- initialization(main, main).
:- dynamic edge/2.
:- table reach/2 as incremental.

edge(a, b).
reach(X, Y) :- edge(X, Y).
reach(X, Y) :- reach(X, Z), edge(Z, Y).

show :- findall(Y, reach(a, Y), All), msort(All, Sorted), print(Sorted), nl.
main :- show, assertz(edge(b, c)), show, retract(edge(a, b)), show.
