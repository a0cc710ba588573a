:- module('$well_founded', [tnot/1, not_exists/1, undefined/0, tabled_call/1]).

% The two tabled predicates here are written out as table/1 would leave them.

:- meta_predicate tnot(0), not_exists(0), tabled_call(0).

%! tnot(:Goal)
%  The negation of a tabled goal, under the well-founded semantics. It is undefined if Goal is.
tnot(Goal) :-
    strip_module(Goal, _, Plain),
    '$expect'(callable, Plain, tnot/1),
    ( '$is_tabled'(Goal) -> '$tnot'(Goal) ; Plain == undefined -> '$tnot'(undefined) ; untabled_negation(Goal) ).

%! not_exists(:Goal)
%  The same as tnot/1, which takes any goal here.
not_exists(Goal) :- tnot(Goal).

% The goal has a table only for as long as that is needed, since what it calls may change.
untabled_negation(Qualified) :-
    strip_module(Qualified, Module, Plain),
    Goal = Module:Plain,
    (   '$find_table'(tabled_call(Goal), Table), '$table_state'(Table, complete, _, _)
    ->  '$abolish_tables'([Table])
    ;   true
    ),
    '$tnot'(tabled_call(Goal)).

%! tabled_call(:Goal)
%  Calls Goal as if it were tabled.
tabled_call(Goal) :- '$tabled'('tabled_call tabled'(Goal)).

'tabled_call tabled'(Goal) :- call(Goal).

%! undefined
%  Is neither true nor false.
undefined :- '$tabled'('undefined tabled').

'undefined tabled' :- '$tnot'(undefined).
