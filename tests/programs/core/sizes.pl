% Counts and positions that do not fit 32 bits. Each must act as it does with 64.
:- use_module(library(clpfd)).
:- initialization(main).

main :- forall(case(Name, Goal, Result), report(Name, Goal, Result)).

report(Name, Goal, Result) :-
    (   catch(Goal, error(Formal, _), (functor(Formal, Kind, _), Found = Kind))
    ->  ignore(Found = Result)
    ;   Found = no
    ),
    format("~w: ~q~n", [Name, Found]).

% One more than 2^32, from where the compiler cannot see it.
far(N) :- atom_number('4294967297', N).

argument(X) :- far(N), arg(N, f(a), X).
skeleton(T) :- far(N), functor(T, f, N).

case(arg, argument(X), X).
case(arg_constant, arg(4294967297, f(a), X), X).
case(arg_negative, (N is 1 - 2**32, arg(N, f(a), X)), X).
case(functor, skeleton(T), T).
case(setarg, (far(N), T = f(_), setarg(N, T, b)), T).
case(nth, (far(N), nth1(N, [a], X)), X).
case(length, (far(N), length([a], N)), yes).
case(long_list, (far(N), length(L, N)), L).
case(sort, (far(N), sort(N, @<, [f(b), f(a)], L)), L).
case(sub_atom, (far(N), sub_atom(abc, N, 1, _, S)), S).
case(string_code, (far(N), string_code(N, "abc", C)), C).
case(succ, (far(N), succ(M, N), succ(N, O)), M-O).
case(shift, (far(N), X is (1 << 70) >> N), X).
case(long_shift, (far(N), M is N * 1024, X is 1 << M), X).
case(getbit, (far(N), X is getbit(2, N)), X).
case(odd_root, (far(N), nth_integer_root_and_remainder(N, -8, R, Left)), R/Left).
case(even_root, (far(N), M is N + 1, nth_integer_root_and_remainder(M, -8, R, _)), R).
case(odd_power, (far(N), X in -3..3, X^N #= -1, label([X])), X).
case(even_power, (far(N), M is N + 1, X in -3..3, X^M #= 1, findall(X, label([X]), L)), L).
case(max_depth, (far(N), format(atom(A), "~W", [f(g(h)), [max_depth(N)]])), A).
case(memory_file, (new_memory_file(F), F =.. [Name, K], far(N), M is K + N - 1, G =.. [Name, M], size_memory_file(G, S)), S).
case(stack_limit, (far(N), set_prolog_flag(stack_limit, N)), yes).
% A hash that was taken while the program was compiled must be found when it runs.
case(hash, term_hash(f(abcdefghijk, "s", 1.5, -7, 1r3, 100000000000000000000), H), H).
case(hash_range, term_hash(f(a), 2, 1000000000000, H), H).
case(unify_downwards, (A = f(g(X), g(1)), copy_term(f(g(2), g(_)), B), same(B, A), same(A, B)), X).

same(X, X).
