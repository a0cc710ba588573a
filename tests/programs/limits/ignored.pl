% An output that the caller ignores is collected while it grows.
:- initialization(main).

steps(0, State, State, []) :- !.
steps(N, State, Last, [State|Trace]) :- Next is (State * 31 + N) mod 1009, M is N - 1, steps(M, Next, Last, Trace).

main :- set_prolog_flag(stack_limit, 16000000), steps(3000000, 1, Last, _), writeln(Last), halt.
