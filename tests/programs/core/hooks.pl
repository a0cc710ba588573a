% Woken goals and cleanups run before the next goal, even one that is compiled in line. The output is SWI-Prolog's.
:- initialization(main).

in_body(X, N) :- X = 1, N > 2.
in_head(1, N) :- N > 2.
in_head(_, _).
both(X, Y, N) :- N > 0, Y = 2, X = 1.

woken :-
    ( freeze(A, writeln(body)), in_body(A, 0) -> true ; true ),
    freeze(B, writeln(head)), in_head(B, 0),
    ( freeze(C, writeln(before_fail)), C = 1, fail ; true ),
    freeze(D, writeln(second)), freeze(E, writeln(first)), both(D, E, 1).

opened(Flag) :- setup_call_cleanup(true, member(_, [1, 2]), Flag = closed).

cleaned :-
    ( cut_then_test -> writeln(closed) ; writeln(open) ),
    ( cut_then_bind -> writeln(open) ; writeln(closed) ).

cut_then_test :- opened(Flag), !, Flag == closed.
cut_then_bind :- opened(Flag), !, Flag = open.

main :- woken, cleaned, halt.
