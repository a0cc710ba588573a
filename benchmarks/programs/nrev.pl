% Naive reverse of a 400-element list.

rounds(1500).

benchmark(First) :- range(1, 400, List), nrev(List, [First|_]).

nrev([], []).
nrev([X|Xs], Reversed) :- nrev(Xs, Rest), join(Rest, [X], Reversed).

join([], Ys, Ys).
join([X|Xs], Ys, [X|Zs]) :- join(Xs, Ys, Zs).

:- include(harness).
