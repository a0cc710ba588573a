% Checks of determinism that the compiler can settle, beside some that it must leave to the run.
:- initialization(main).

next(X, Y) :- Y is X + 1.
sign(X, minus) :- X < 0, !.
sign(X, Sign) :- ( X =:= 0 -> Sign = zero ; Sign = plus ).
digit(1).
digit(2).
first(X) :- digit(X), !.
after_cut(X) :- next(0, _), !, digit(X).
place(N) :- arg(N, f(a, a), a).
ping(0) :- !.
ping(N) :- M is N - 1, pong(M).
pong(N) :- ping(N).
pong(_).

:- det(halve/2).
halve(N, Half) :- N mod 2 =:= 0, Half is N // 2.

case(1, Y) :- $(next(1, Y)).
case(2, _) :- $(next(1, 3)).
case(3, S) :- $(sign(-1, S)).
case(4, X) :- $(first(X)).
case(5, X) :- $(after_cut(X)).
case(6, N) :- $(place(N)).
case(7, _) :- $(ping(2)).
case(8, H) :- halve(8, H).
case(9, H) :- halve(9, H).
case(10, Y) :- $, next(1, Y), Y > 5.
case(11, X) :- digit(X), $((next(X, Y), !, Y > 0)), X > 1.
case(12, Y) :- atom_concat(fre, eze, Name), call(Name, Y, digit(_)), $(next(1, Y)).

main :-
    forall(between(1, 12, N),
           ( catch(case(N, Result), error(Formal, context(_, _)), Result = Formal),
             \+ \+ ( numbervars(Result, 0, _), print(N-Result), nl ) )).
