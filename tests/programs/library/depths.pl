% The depth limit through control constructs and meta-predicates, $/1, and what copy_term/2 shares.
:- initialization(main, main).
:- use_module(library(arithmetic)).
:- arithmetic_function(twice/1).

twice(X, Y) :- Y is 2 * X.
down(0).
down(N) :- succ(M, N), down(M).
spin :- spin.
spin(_) :- spin.
spin(_, _) :- spin.
:- dynamic rule/1.
rule(0) => true.
rule(N), succ(M, N) => rule(M).

limited(Goal, Limit) :- ( call_with_depth_limit(Goal, Limit, Result) -> print(Result) ; print(failed) ), nl.
outcome(Goal) :- catch(( Goal, print(yes) ), error(Error, _), ( functor(Error, Name, _), print(Name) )), nl.

main :-
    forall(member(Limit, [4, 40]), limited(down(20), Limit)),
    forall(member(Goal, [(true, spin), (fail ; spin), call(spin, 1), maplist(spin, [1]), phrase(spin, _), once(spin),
                         bagof(X, Y^spin(X, Y), _), catch(spin, _, true), user:(down(1), !, spin)]),
           limited(Goal, 30)),
    limited(rule(3), 30),
    outcome(call_with_depth_limit((true, _), 5, _)),
    outcome(call_with_depth_limit(missing, 5, _)),
    forall(member(Goal, [true, member(_, [a, b]), fail, (member(_, [a, b]), !)]), outcome($(Goal))),
    numlist(1, 100, Big),
    freeze(Frozen, writeln(woken)),
    copy_term(t(V, V, Big), t(A, B, Shared)),
    ( A == B, A \== V, same_term(Big, Shared) -> writeln(shared) ; writeln(copied) ),
    duplicate_term(Big, Own),
    ( same_term(Big, Own) -> writeln(shared) ; writeln(copied) ),
    copy_term(t(Big, Frozen), t(_, 1)),
    forall(member(Sum, [twice(2) + 1]), ( arithmetic_expression_value(Sum, Value), print(Value), nl )).
