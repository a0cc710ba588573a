% What the passes promise, and how a chain of clauses is tried.

'$promise'(Test, Words) :- ( Test -> true ; '$broken'(Words) ).

'$level'('Any', _).
'$level'('Bound', X) :- nonvar(X).
'$level'('Ground', X) :- ground(X).
'$level'('Atomic', X) :- atomic(X).

'$store'(Destination, Term) :- '$promise'(var(Destination), 'a destination is bound'), Destination = Term.

'$at'([], Term, Term).
'$at'([Index|Path], Term, Inner) :- arg(Index, Term, Next), '$at'(Path, Next, Inner).

'$try'([Clause|Later], Procedure, Excludes, Registers, Mark, K) :-
    (   call(Procedure, Clause, Registers, Mark, K)
    ;   '$alternatives'(Later, call(Excludes, Clause, Registers), Left),
        '$try'(Left, Procedure, Excludes, Registers, Mark, K)
    ).

'$alternatives'([], _, []).
'$alternatives'([Clause|Later], Excludes, Left) :-
    ( \+ \+ catch(call(Excludes, Clause), _, fail) -> Left = More ; Left = [Clause|More] ),
    '$alternatives'(Later, Excludes, More).

'$binds_nothing'(Registers, Goal) :-
    term_variables(Registers, Before), Goal, term_variables(Before, After), Before == After.

% A function is asked for one answer.
'$apply'(Inputs, Call) :-
    term_variables(Inputs, Before), Call, !,
    term_variables(Before, After), '$promise'(Before == After, 'a function binds a variable').

% The model lacks what the library makes these of, so the passes are given other names for them.
outside_aggregate_all(Kind, Goal, Result) :- aggregate_all(Kind, Goal, Result).
outside_phrase(Body, Start, End) :- phrase(Body, Start, End).
outside_freeze(X, Goal) :- freeze(X, Goal).
outside_dif(X, Y) :- dif(X, Y).

'$done'([]).
strip_module(Goal, user, Goal).
'$call_cleanup'(Goal, Cleanup) :- setup_call_cleanup(true, Goal, Cleanup).
