% Comparisons that the compiler turns into plain arithmetic, called with integers and with everything else.
:- use_module(library(clpfd)).
:- initialization(main, main).

count(N, Sum, Sum) :- N #=< 0.
count(N, Sum0, Sum) :- N #> 0, M #= N - 1, Sum1 #= Sum0 + N * N, count(M, Sum1, Sum).

size([], 0).
size([_|Xs], N) :- N #> 0, N #= M + 1, size(Xs, M).

next([], []).
next([X|Xs], [Y|Ys]) :- Y #= X + 1, next(Xs, Ys).

ratio(X, Y, Z) :- Z #= X // Y + X mod Y.
before(X, Y) :- 10 - (Z + 2) #= X, Z #< Y, !.
before(_, none).
twice(X, X, Y) :- Y #= X + X.
sign(X, Sign) :- ( X #> 0 -> Sign = plus ; Sign = other ).

% What a binding wakes must be seen by the very next goal.
doubled(Z) :- X #= Y + 1, Y = 2, Z is X * 2.
tested(T) :- X #= Y + 1, Y = 2, ( integer(X) -> T = bound ; T = free ).
compared(T) :- X #= Y + 1, Y = 2, ( X == 3 -> T = same ; T = other ).
switched(T) :- X #= Y + 1, Y = 2, kind(X, T).
refused(T) :- ( X in 1..3, X = 4 -> T = taken ; T = refused ).

kind(X, free) :- var(X), !.
kind(3, three).

shown(Result, Goal) :- catch(findall(Result, Goal, All), error(Formal, _), All = Formal), print(All), nl.

main :-
    count(100, 0, A), print(A), nl,
    count(3, 9223372036854775807, B), print(B), nl,
    shown(N, ( N in 0..9, count(N, 0, 30) )),
    shown(S, count(1 + 2, 0, S)),
    shown(S, count(2.0, 0, S)),
    shown(S, count(pi, 0, S)),
    shown(N, size([a, b, c], N)),
    size(L, 2), length(L, Length), print(Length), nl,
    next([1, 2], Ys), next(Xs, [1, 2]), print(Ys-Xs), nl,
    shown(Y, next([1, 2], [2, Y + 1])),
    shown(Y, ( Y in 5..9, next([1], [Y]) )),
    ( ratio(7, 0, C) -> true ; C = none ), ratio(-7, 2, D), print(C-D), nl,
    shown(Y, ( member(Y, [5, 6, none]), catch(before(3, Y), _, fail) )),
    twice(_, 4, E), twice(F, _, 10), print(E-F), nl,
    sign(1, G), sign(0, H), sign(_, I), print([G, H, I]), nl,
    doubled(J), tested(K), compared(M), switched(O), refused(P), print([J, K, M, O, P]), nl,
    !.
