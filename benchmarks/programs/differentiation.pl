% The fifth derivative of a formula, and its size.

rounds(600).

benchmark(Size) :- derivative(5, log(x * x + 1) / exp(x - 2), Formula), size(Formula, 0, Size).

derivative(0, F, F) :- !.
derivative(N, F, G) :- d(F, D), M is N - 1, derivative(M, D, G).

d(x, 1) :- !.
d(U + V, DU + DV) :- !, d(U, DU), d(V, DV).
d(U - V, DU - DV) :- !, d(U, DU), d(V, DV).
d(U * V, DU * V + U * DV) :- !, d(U, DU), d(V, DV).
d(U / V, (DU * V - U * DV) / (V * V)) :- !, d(U, DU), d(V, DV).
d(log(U), DU / U) :- !, d(U, DU).
d(exp(U), exp(U) * DU) :- !, d(U, DU).
d(_, 0).

size(F, N0, N) :- atomic(F), !, N is N0 + 1.
size(F, N0, N) :- functor(F, _, 1), !, arg(1, F, U), size(U, N0, N).
size(F, N0, N) :- arg(1, F, U), arg(2, F, V), size(U, N0, N1), size(V, N1, N).

:- include(harness).
