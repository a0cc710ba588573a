% The flag occurs_check, set in the middle of a clause that is running.
:- initialization(main, main).

same(X, X).
wrapped(X, f(X)).
deep(X, g(a, h([X]))).
ruled(X, [a|X]) :- X \== b.
body(X) :- Y = f(X), X = Y.
second(X, f(X), first) :- !.
second(_, _, second).
unused :- X = f(X).

:- dynamic stored/2.
stored(X, s(X)).

try(Goal) :- catch(( \+ \+ Goal -> write(yes) ; write(no) ), error(Formal, _), ( functor(Formal, Name, _), write(Name) )), write(' ').

all :-
    try(A = f(A)), try(same(B, f(B))), try(wrapped(C, C)), try(deep(D, g(a, D))), try(ruled(E, E)), try(body(_)),
    try(( second(F, F, Which), Which == second )), try(unused), try(stored(G, G)), try(I \= f(I)),
    try(arg(1, t(f(J)), J)), try(K =.. [f, K]), try(f(L, M) = f(g(M), g(L))), try(unify_with_occurs_check(N, f(N))),
    try(( append([a], O, P), P = [_|O] )), nl.

main :-
    all,
    set_prolog_flag(occurs_check, true),
    ( X = f(X) -> writeln(cyclic) ; writeln(refused) ),
    all,
    set_prolog_flag(occurs_check, error),
    all,
    catch(( wrapped(Y, Y) ; writeln(went_on) ), error(occurs_check(V, T), _), ( T == f(V) -> writeln(named) ; writeln(T) )),
    set_prolog_flag(occurs_check, false),
    all.
