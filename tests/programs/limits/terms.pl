% Each operation on terms ends on one that is cyclic, a million deep, or shared 2^60 times over.
:- initialization(main, main).
:- dynamic kept/1.

nest(0, T, T) :- !.
nest(N, Inner, T) :- M is N - 1, nest(M, f(Inner, x), T).
dag(0, T, T) :- !.
dag(N, Inner, T) :- M is N - 1, dag(M, n(Inner, Inner), T).

sample(deep, T) :- nest(1000000, _, T).
sample(long, T) :- length(T, 1000000).
sample(cyclic, T) :- T = f(g(T), _, [a|L]), L = [b|L].
sample(shared, T) :- dag(60, _, T).

operation(unify, A, B) :- A = B.
operation(compare, A, B) :- compare(Order, A, B), Order \== (=), A =@= B.
operation(copy, A, _) :- copy_term(A, C), C =@= A.
operation(findall, A, _) :- findall(A, true, [C]), C =@= A.
operation(throw, A, _) :- catch(throw(ball(A)), ball(C), true), C =@= A.
operation(inspect, A, _) :- term_variables(A, [_|_]), \+ ground(A).
operation(sort, A, B) :- sort([A, B, A], [_, _]).
operation(assert, A, _) :- assertz(kept(A)), retract(kept(C)), C =@= A.
operation(write, A, _) :- open_null_stream(S), writeq(S, A), write_canonical(S, A), close(S).

% Written out, it would have 2^60 leaves.
endless(shared, write).

main :-
    forall(( member(Kind, [deep, long, cyclic, shared]), sample(Kind, A), sample(Kind, B) ),
           ( findall(Name-Outcome, outcome(Kind, A, B, Name, Outcome), Outcomes), print(Kind-Outcomes), nl )).

outcome(Kind, A, B, Name, Outcome) :-
    member(Name, [unify, compare, copy, findall, throw, inspect, sort, assert, write]),
    \+ endless(Kind, Name),
    catch(( \+ operation(Name, A, B) -> Outcome = no ; Outcome = ok ), error(Formal, _), functor(Formal, Outcome, _)).
