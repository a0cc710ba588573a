% maplist/3 and forall/2 on known goals.

rounds(1500).

benchmark(First) :-
    range(1, 2000, Numbers),
    maplist(scale(3), Numbers, Scaled),
    maplist(scale(7), Scaled, [First|Rest]),
    forall(member(X, Rest), X > First).

scale(Factor, X, Y) :- Y is Factor * X.

:- include(harness).
