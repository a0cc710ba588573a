% Choice points made, retried and cut: deep backtracking through tests that fail late.

rounds(400).

benchmark([A, B, C, D, E]) :-
    digit(A), digit(B), digit(C), digit(D), digit(E),
    kind(A, B, big), kind(C, D, big), kind(E, E, big).

digit(0). digit(1). digit(2). digit(3). digit(4).
digit(5). digit(6). digit(7). digit(8). digit(9).

kind(X, Y, Kind) :- X + Y < 6, !, Kind = small.
kind(X, Y, Kind) :- X + Y < 18, !, Kind = middling.
kind(_, _, big).

:- include(harness).
