% Clauses run once, consumers suspend under any frame, and nothing half filled is left behind.
:- initialization(main, main).

show(Name, Template, Goal) :- findall(Template, Goal, All), msort(All, Sorted), print(Name-Sorted), nl.
count(Name) :- flag(Name, N, N + 1).

:- table ring/1, doubled/1, committed/1, deep/1, risky/1, shielded/1, thrower/1, collects/1, total(_, sum), gone/1.
ring(0) :- count(base).
ring(Y) :- count(rule), ring(X), count(answer), Y is (X + 1) mod 5.

doubled(Y) :- twice(X, _), X < 40, Y = X.
doubled(1).
twice(Y, done) :- doubled(X), Y is 2 * X.

committed(Y) :- committed(X), X < 3, member(D, [1, 10]), !, Y is X + D.
committed(0).

deep(0).
deep(N) :- N > 0, M is N - 1, deep(M).

:- dynamic broken/0.
risky(Y) :- risky(X), X < 4, ( X =:= 2, broken -> throw(oops) ; Y is X + 1 ).
risky(0).

shielded(X) :- catch(thrower(X), oops, X = caught).
shielded(plain).
thrower(X) :- ( shielded(X) ; throw(oops) ).

collects(N) :- findall(X, collects(X), Xs), length(Xs, N).

total(a, 1).
total(a, 1).
total(b, 2.5).

gone(X) :- count(gone), member(X, [1, 2, 3]), abolish_all_tables.

:- dynamic edge/2 as incremental.
:- table from/2 as incremental, above/1 as incremental.
from(X, Y) :- count(from), edge(X, Y).
above(Y) :- from(a, Y).

plain(1).
plain(1).

main :-
    show(ring, X, ring(X)),
    show(effects, Name-N, ( member(Name, [base, rule, answer]), flag(Name, N, N) )),
    show(doubled, X, doubled(X)),
    show(committed, X, committed(X)),
    show(deep, yes, deep(2000)),
    assertz(broken), show(thrown, B, catch(risky(_), B, true)), show(left, T, current_table(risky(_), T)),
    retract(broken), show(again, X, risky(X)),
    show(shielded, X, shielded(X)),
    show(collects, A, catch(collects(_), error(permission_error(A, _, _), _), true)),
    show(sum, K-S, total(K, S)),
    show(gone, X-Y, ( gone(X), X > 2, gone(Y) )), show(runs, N, flag(gone, N, N)),
    assertz(edge(a, 1)), show(above, Y, above(Y)),
    assertz(edge(b, 2)), show(unrelated, Y, above(Y)), show(runs, N, flag(from, N, N)),
    assertz(edge(a, 3)), retract(edge(a, 1)), show(related, Y, above(Y)), show(runs, N, flag(from, N, N)),
    assertz(edge(_, 4)), show(open, Y, above(Y)),
    table(plain/1), show(tabled, X, plain(X)),
    untable(plain/1), show(untabled, X, plain(X)),
    listing(committed/1),
    show(predicates, Name, ( current_predicate(Name/1), sub_atom(Name, 0, _, _, ring) )).
