% Rationals in compiled code, and the flags that change its arithmetic while it runs.
:- initialization(main, main).

harmonic(0, Sum, Sum) :- !.
harmonic(N, Sum0, Sum) :- Sum1 is Sum0 + 1 rdiv N, M is N - 1, harmonic(M, Sum1, Sum).

name_of(1r2, half).
name_of(1r3, third).
name_of(0.5, float).
name_of(1, one).

kind(X, Kind) :- ( integer(X) -> Kind = integer ; float(X) -> Kind = float ; number(X) -> Kind = rational ; Kind = other ).

mean(A, B, Mean) :- Mean is (A + B) / 2.
try(Expression) :- catch(( X is Expression, print(X) ), error(Formal, _), print(Formal)), nl.
inverse(X) :- catch(( Y is 1 / X, print(Y) ), error(Formal, _), print(Formal)), nl.

:- dynamic share/2.

main :-
    harmonic(30, 0, H), print(H), nl, format("~10f~n", [H]),
    forall(( member(E, [2 rdiv 4, 1r6 * 2, 1r4 * 2.0, 1r3 * 3]), V is E, name_of(V, Name), kind(V, Kind) ), ( print(Name-Kind), nl )),
    ( float(1r3) -> writeln(wrong) ; rational(1r3) -> writeln(right) ),
    assertz(share(a, 2r7)), assertz(share(b, 3r7)), Wanted is 6 rdiv 14, share(Who, Wanted), writeln(Who),
    msort([1, 1r2, 0.5, 2r3, 0, -1r9], Sorted), print(Sorted), nl,
    mean(1, 2, M1), mean(1r3, 1r2, M2), print([M1, M2]), nl,
    inverse(0.0), set_prolog_flag(float_zero_div, infinity), inverse(0.0), inverse(-0.0), set_prolog_flag(float_zero_div, error),
    try(roundtoward(1 / 3.0, to_positive)),
    N = 4, set_prolog_flag(prefer_rationals, true), Quarter is 1 / N, print(Quarter), nl,
    mean(1, 2, M3), print(M3), nl, try(2 ** -2),
    set_prolog_flag(prefer_rationals, false), set_prolog_flag(float_rounding, to_positive), inverse(3.0),
    set_prolog_flag(float_rounding, to_nearest), inverse(3.0).
