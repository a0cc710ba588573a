% Tests that are moved into the search before them. The output is SWI-Prolog's.
:- initialization(main).

all(Template, Goal) :- findall(Template, Goal, All), \+ \+ ( numbervars(All, 0, _), print(All), nl ).

size(1).
size(2.5).
size(100000000000000000000).
size(1+2).
size(4) :- !.
size(5).

down(N, N).
down(N, X) :- N > 0, M is N - 1, down(M, X).

leaf(leaf(X), X).
leaf(node(Left, _), X) :- leaf(Left, X).
leaf(node(_, Right), X) :- leaf(Right, X).

answers :-
    all(X, ( between(1, 10, X), X mod 3 =:= 0 )),
    all(X-Y, ( member(X, [1, 2, 3]), Y is X * X, Y > 1 )),
    all(X-Rest, ( select(X, [1, 2, 3], Rest), X =\= 2 )),
    all(X, ( size(X), X > 2 )),
    all(X, ( size(X), \+ integer(X) )),
    all(X, ( N = 4, down(N, X), X < N )),
    all(X, ( leaf(node(node(leaf(1), leaf(a)), leaf(_)), X), X \== a )),
    all(X-Y, ( member(X-Y, [1-2, 2-1, 3-4]), X < Y )),
    all(X, ( between(1152921504606846974, 1152921504606846978, X), X mod 2 =:= 0 )).

first_above(List, Limit, X) :- member(X, List), X > Limit, !.
first_above(_, _, none).

cuts :-
    all(X, first_above([1, 5, 7], 2, X)),
    all(X, first_above([1, 5, 7], 9, X)),
    all(X, ( member(X, [1, 2]), X > 1 -> true ; X = none )),
    all(X-Done, ( call_cleanup(( member(X, [1, 2, 3]), X > 1 ), Exit = yes), copy_term(Exit, Done) )).

errors :-
    all(X-E, catch(( member(X, [1, 3, a, 4]), X > 2 ), error(E, _), true)),
    all(X-E, catch(( member(X, [_]), X > 2 ), error(E, _), true)),
    all(X-E, catch(( between(1, a, X), X > 2 ), error(E, _), true)).

% A goal wakes for each candidate, even one that the test then refuses.
woken :-
    all(X, ( freeze(X, writeln(woke(X))), member(X, [1, 2]), X > 1 )),
    all(X-Y, ( freeze(X, Y = X), member(X, [1, 2]), Y > X - 1 )).

main :- answers, cuts, errors, woken, halt.
