% The permutations of eight items, gathered by findall/3.

rounds(60).

benchmark(Count) :- range(1, 8, Items), findall(P, permute(Items, P), All), length(All, Count).

permute([], []).
permute([X|Xs], Ys) :- permute(Xs, Zs), put_in(X, Zs, Ys).

put_in(X, Ys, [X|Ys]).
put_in(X, [Y|Ys], [Y|Zs]) :- put_in(X, Ys, Zs).

:- include(harness).
