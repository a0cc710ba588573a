% A continuation through each kind of frame: results in registers, cuts, catches, woken goals and slow cases.
:- initialization(main, main).

show(Name, Template, Goal) :- findall(Template, Goal, All), print(Name-All), nl.

% Answers each ask(X) with each of the values in turn.
drive(Goal, Values) :- reset(Goal, ask(X), Rest), ( Rest == 0 -> true ; member(X, Values), drive(Rest, Values) ).

leaves(leaf, 0, 1).
leaves(node(L, R), Sum, Count) :- leaves(L, A, M), shift(ask(X)), leaves(R, B, N), Sum is A + X + B, Count is M + N.
mean(Tree, Sum/Count) :- leaves(Tree, S, C), Sum = S, Count = C.

first(Y) :- shift(ask(X)), member(Y, [X, other]), !.
branch(Y) :- ( shift(ask(X)), member(Y, [X, X]), Y > 1 -> true ; Y = none ).
soft(Y) :- ( shift(ask(X)), member(Y, [X, also]) *-> true ; fail ).
inner(Y) :- shift(ask(X)), member(Y, [X, other]).
outer(Y) :- inner(Y), !.
outer(never).
guarded(Y) :- catch(( shift(ask(X)), X > 1, throw(big(X)) ), big(Z), Y = caught(Z)).
nested(Y) :- reset(( shift(ask(X)), shift(tell(X)) ), tell(Z), _), Y = told(Z).
woken(Y) :- freeze(V, shift(ask(X))), bind(V, Z), Y = X-Z.
bind(1, after).
huge(Y) :- grow(4611686018427387904, Z), Y is Z + 1.
grow(N, Z) :- M is N * N, asked(X), Z is M * X.
asked(X) :- shift(ask(X)).

items([X|Xs]) :- shift(X), ( X == end -> Xs = [] ; items(Xs) ).
down(0, 0) :- !.
down(N, Sum) :- M is N - 1, down(M, Part), shift(ask(X)), Sum is Part + X.

:- dynamic saved/2, rule/1.

main :-
    show(results, M, drive(mean(node(node(leaf, leaf), leaf), M), [1, 10])),
    show(cut, Y, drive(first(Y), [1, 2])),
    show(branch, Y, drive(branch(Y), [1, 2])),
    show(soft, Y, drive(soft(Y), [1])),
    show(outer_cut, Y, drive(outer(Y), [1, 2])),
    Called = ( shift(ask(X)), member(Y, [X, other]) -> true ), show(called, Y, drive(Called, [1, 2])),
    show(catch, Y, drive(guarded(Y), [1, 2])),
    show(nested, Y, drive(nested(Y), [1, 2])),
    show(woken, Y, drive(woken(Y), [1, 2])),
    show(huge, Y, drive(huge(Y), [1, 0.5])),
    show(built, L, ( reset(items(L), a, K), call(reset(K, b, _)), L = [_, _|T], var(T), T = [] )),
    show(deep, S, drive(down(300, S), [2])),
    show(copied, M, ( reset(mean(node(leaf, leaf), M0), ask(X0), K), assertz(saved(X0-M0, K)), garbage_collect,
                      member(X, [3, 4.5]), saved(X-M, Copy), call(Copy) )),
    show(retracted, Y, ( assertz(( rule(R) :- shift(ask(A)), R = got(A) )), reset(rule(Y), ask(X), K),
                         retractall(rule(_)), forall(between(1, 40, I), ( assertz(rule(I)), retract(rule(I)) )),
                         garbage_collect, X = 1, call(K) )),
    show(forged, E, ( member(Goals, [foo, ['$continuation'(99999, -)], ['$continuation'(0, a)]]),
                      catch(call_continuation(Goals), error(type_error(E, _), _), true) )),
    show(findall, E, catch(reset(findall(X, shift(X), _), _, _), error(existence_error(E, _), _), true)).
