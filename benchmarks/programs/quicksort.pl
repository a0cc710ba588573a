% Quicksort of 5,000 pseudo-random integers, with a difference list.

rounds(250).

benchmark(Least) :- randoms(5000, 42, List), quicksort(List, [Least|_], []).

randoms(0, _, []) :- !.
randoms(N, Seed, [Seed|Rest]) :- Next is (Seed * 75 + 74) mod 65537, M is N - 1, randoms(M, Next, Rest).

quicksort([], Sorted, Sorted).
quicksort([Pivot|Xs], Sorted, Tail) :-
    split(Xs, Pivot, Small, Large),
    quicksort(Small, Sorted, [Pivot|Middle]),
    quicksort(Large, Middle, Tail).

split([], _, [], []).
split([X|Xs], Pivot, [X|Small], Large) :- X =< Pivot, split(Xs, Pivot, Small, Large).
split([X|Xs], Pivot, Small, [X|Large]) :- X > Pivot, split(Xs, Pivot, Small, Large).

:- include(harness).
