% Datalog workloads. The arguments are a workload's name and its size. src/main.rs has the same for ascent.
:- initialization(main, main).

:- dynamic edge/2, road/2, rail/2.
:- table path/2, same/2, reach/1, distance(_, min).

path(X, Y) :- edge(X, Y).
path(X, Z) :- path(X, Y), edge(Y, Z).

same(X, X) :- edge(X, _).
same(X, Y) :- edge(X, P), same(P, Q), edge(Y, Q).

reach(0).
reach(Y) :- reach(X), road(X, Y).
reach(Y) :- reach(X), rail(X, Y).

distance(0, 0).
distance(Y, E) :- distance(X, D), edge(X, Y), E is D + (X + Y) mod 9 + 1.

node(N, I) :- Last is N - 1, between(0, Last, I).

graph(N) :-
    forall(( node(N, I), between(1, 2, K) ),
           ( J is (I * 7919 + K * 104729) * (I + K * 31 + 13) mod 1000003 mod N, assertz(edge(I, J)) )).

answer(closure, N, Count) :- graph(N), aggregate_all(count, path(_, _), Count).
answer(same_generation, N, Count) :- graph(N), aggregate_all(count, same(_, _), Count).
answer(distances, N, Sum) :- graph(N), aggregate_all(sum(D), distance(_, D), Sum).
answer(chain, N, Count) :-
    forall(node(N, I), ( J is I + 1, ( I mod 2 =:= 0 -> assertz(road(I, J)) ; assertz(rail(I, J)) ) )),
    aggregate_all(count, reach(_), Count).

main :-
    current_prolog_flag(argv, Arguments),
    once(append(_, [Name, Size], Arguments)),
    atom_number(Size, N),
    answer(Name, N, Answer),
    print(Answer), nl.
