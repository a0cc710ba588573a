:- use_module(library(lists)).
:- use_module(library(record)).

:- record point(x:integer = 0, y:integer = 0, label = none).

:- dynamic unused/1.

countdown(0).
countdown(N) :- N > 0, M is N - 1, countdown(M).

first(X) :- choice(X), !.

choice(1).
choice(2) :- countdown(1).
choice(3).

spin :- spin.

shape(X), X = circle(_) => true.
shape(_) => fail.

prove(true) :- !.
prove((A, B)) :- !, prove(A), prove(B).
prove(Goal) :- predicate_property(Goal, built_in), !, call(Goal).
prove(Goal) :- clause(Goal, Body), prove(Body).

context(Goal, Source) :- catch(Goal, error(_, context(Source, _)), true).
