% det/1, $/0, $/1, undo/1 and cuts to a named choice point.
:- initialization(main).

show(Goal) :-
    catch(( Goal -> Result = true ; Result = false ), error(Formal, _), Result = Formal),
    \+ \+ ( numbervars(Goal-Result, 0, _), format("~q: ~q~n", [Goal, Result]) ).

:- det((digit/1, even/1, odd/1, stored/1, word//1)).
:- dynamic stored/1.
digit(1).
digit(2).
even(N) :- ( N =:= 0 -> true ; M is N - 1, odd(M) ).
odd(N) :- M is N - 1, even(M).
word(W) --> [W].

% Only their later arguments tell these clauses apart.
:- det(total/3).
total(Start, List, Sum) :- add_up(Start, List, Sum).
add_up(Sum0, [X|Xs], Sum) :- Sum1 is Sum0 + X, add_up(Sum1, Xs, Sum).
add_up(Sum, [], Sum).

% A last call is checked apart only while there is an alternative to fall back on.
:- det((down/1, lapse/1)).
down(0) :- !.
down(N) :- N > 0, M is N - 1, down(M).
lapse(N) :- N > 0, M is N - 1, lapse(M).
lapse(1).

guarded(X) :- $, ( X = 1 ; X = 2 ), X > 0, true.
guarded(3).
sure(X, Y) :- ( X > 0 -> $, Y = plus, true ; Y = minus ).

:- det(yields/0).
yields :- shift(ball), writeln(resumed).

solve(true, _) :- !.
solve((A, B), Cut) :- !, solve(A, Cut), solve(B, Cut).
solve(!, Cut) :- !, prolog_cut_to(Cut).
solve(Goal, _) :- predicate_property(Goal, dynamic), !, prolog_current_choice(Cut), clause(Goal, Body), solve(Body, Cut).
solve(Goal, _) :- call(Goal).

:- dynamic first/1, count/1.
first(X) :- member(X, [a, b]), !.
first(c).
count(0) :- !.
count(N) :- M is N - 1, !, count(M).
count(_).

% The condition still has a cut to make after the choice point under it has gone.
inside(X) :- prolog_current_choice(Cut), member(X, [1, 2]), ( catch(prolog_cut_to(Cut), _, true), X > 1 -> true ; X = 1 ).

noted(X) :- undo(format("undone ~w~n", [X])).

main :-
    maplist(show, [digit(2), digit(_), digit(3), even(2000), stored(_), phrase(word(_), [a]), clause(digit(_), _)]),
    maplist(show, [guarded(_), guarded(3), sure(1, _), sure(1, minus), sure(0, plus), $(true), $(fail), $(member(_, [a, b]))]),
    show(predicate_property(digit(_), det)),
    maplist(show, [total(0, [1, 2], _), down(3), down(1.5), lapse(1)]),
    show(( reset(yields, ball, Rest), call(Rest), fail )),
    show(findall(X, solve(first(X), _), _)),
    show(( call_cleanup(solve(count(50), _), Done = yes), Done == yes )),
    show(findall(Y, inside(Y), _)),
    show(prolog_cut_to(a)),
    show(( once(( noted(1), noted(2) )), noted(3), writeln(before), fail )),
    show(catch(( noted(4), !, throw(out) ), out, writeln(caught))),
    show(( undo(throw(error(late, _))), fail )),
    show(\+ \+ $(noted(5))).
