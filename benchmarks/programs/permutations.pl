% Every permutation of nine items, by backtracking.

rounds(20).

benchmark(Last) :- range(1, 9, Items), permute(Items, Last), descends(Last).

permute([], []).
permute([X|Xs], [Y|Ys]) :- pick(Y, [X|Xs], Rest), permute(Rest, Ys).

pick(X, [X|Xs], Xs).
pick(Y, [X|Xs], [X|Ys]) :- pick(Y, Xs, Ys).

descends([_]).
descends([X, Y|Rest]) :- X > Y, descends([Y|Rest]).

:- include(harness).
