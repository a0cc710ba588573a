% A call that is made after a redefinition reaches the new clauses, whatever was running at the time.
:- initialization(main, main).

main :- later_clause, woken, woken_in_slow_case, built_in.

replace(Head) :- functor(Head, Name, Arity), abolish(Name/Arity), assertz(Head).

% The big sum leaves the second clause to the interpreter, under a choice point.
later_clause :- forall(pick(1152921504606846975, X), ( print(X), nl, replace(colour(_, green)) )).

pick(N, X) :- M is N + N, M > 0, colour(M, X).
pick(N, X) :- colour(N, X).

colour(N, red) :- N > 0.
colour(N, blue) :- N < 0.

woken :- freeze(V, replace(shape(_, new))), bind_and_call(V, X), print(X), nl.

bind_and_call(go, X) :- shape(1, X).

shape(N, old) :- N > 0.
shape(N, none) :- N < 0.

woken_in_slow_case :- freeze(V, replace(size(_, new))), add_bind_and_call(1152921504606846975, V, X), print(X), nl.

add_bind_and_call(N, V, X) :- M is N + N, V = go, size(M, X).

size(N, old) :- N > 0.
size(N, none) :- N < 0.

built_in :- forall(final(1152921504606846975, X), ( print(X), nl, assertz(user:last(_, mine)) )).

final(N, X) :- M is N + N, M > 0, X = first.
final(N, X) :- last([N, library], X).
