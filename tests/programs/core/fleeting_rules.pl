% The rules of a predicate that has lost many run unprepared at first, with the same answers.
:- initialization(main, main).
:- dynamic h/2.

main :- show, forall(between(1, 300, _), ( assertz((h(_, _) :- fail)), retractall(h(_, _)) )), show.

show :-
    forall(rules(Rules), ( maplist(assertz, Rules), answers, answers, retractall(h(_, _)) )),
    assertz((h(X, Y) :- X == 1, Y = woken_first)), freeze(V, V = 1), ( h(V, _) -> true ; print(no), nl ),
    retractall(h(_, _)).

answers :- catch(findall(X-Y, h(X, Y), All), error(All, _), true), print(All), nl.

rules([(h(X, a) :- member(X, [1, 2]), !), (h(3, b) :- true, true)]).
rules([(h(X, a) :- member(X, [1, 2])), (h(X, X) :- fail), (h(3, Y) :- ( Y = b ; Y = c ))]).
rules([(h(X, a) :- ( member(X, [1, 2]) *-> \+ X = 1 ; ! )), (h(0, Y) :- call((member(Y, [b, c]), !))), h(4, d)]).
rules([(h(X, Y) :- Y is X + 1)]).
rules([(h(1, a) :- retractall(h(_, _))), (h(2, b) :- atom(b))]).
