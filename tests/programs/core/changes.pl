% Terms that are changed in place. The output is SWI-Prolog's.
:- initialization(main).

add(State, X) :- arg(1, State, Old), New is Old + X, nb_setarg(1, State, New), !, write(New), write(' ').

% All the answers of a goal share a term that was built before its choice point.
passed(State) :- between(1, 3, X), add(State, X).

in_head(count(0), X) :- member(Y, [1, 2, 3]), X is Y * 2.
in_head(none, 0) :- fail.

before_last_call(count(0), X) :- member(X, [1, 2, 3]).
before_last_call(none, 0) :- fail.

in_body(State, X) :- State = count(0), between(1, 3, X), X > 0.
in_body(none, 0) :- fail.

shared :-
    ( passed(count(0)), fail ; nl ),
    ( in_head(A, X), add(A, X), fail ; nl ),
    ( before_last_call(B, Y), add(B, Y), fail ; nl ),
    ( in_body(C, Z), add(C, Z), fail ; nl ).

% The first guard has passed, and yet the second does too.
retried(count(N), State) :- N < 1, nb_setarg(1, State, 1), fail.
retried(count(N), _) :- N >= 1.

compared(State) :- State == count(0), nb_setarg(1, State, 1), fail.
compared(State) :- State \== count(0).

guards :-
    State = count(0), ( retried(State, State) -> writeln(yes) ; writeln(no) ),
    ( compared(count(0)) -> writeln(yes) ; writeln(no) ).

flagged :-
    State = seen(no),
    (   member(_, [1]), nb_setarg(1, State, yes), fail
    ;   State = seen(yes), writeln(seen)
    ).

letter(1, a).
letter(2, b).

position(a, 1).
position(b, 2).

clear(Term) :- setarg(1, Term, _), !.

% Whether or not X is still a, the first clause matches it.
unbound :-
    functor(Term, f, 1), arg(1, Term, X), letter(1, X), clear(Term),
    ( position(X, N) -> print(X-N) ; print(failed) ), nl.

main :- shared, guards, flagged, unbound, halt.
