:- module(tables, [abolish_table_subgoals/1, tnot/1]).

:- meta_predicate abolish_table_subgoals(:), tnot(0).

%! abolish_table_subgoals(:Goal)
%  Forgets the complete tables whose calls unify with Goal.
abolish_table_subgoals(Goal) :-
    '$table_calls'(Calls),
    worker(Goal, Module, Worker),
    include(is_call_of(Module, Worker), Calls, Chosen),
    '$table_abolish'(Chosen).

worker(Qualified, Module, Worker) :-
    strip_module(Qualified, Module, Goal),
    '$expect'(callable, Goal, abolish_table_subgoals/1),
    Goal =.. [Name|Arguments],
    atom_concat(Name, ' tabled', NewName),
    Worker =.. [NewName|Arguments].

% A predicate that the module imports has its tables under another.
is_call_of(Module, Worker, _-Qualified) :-
    strip_module(Qualified, Home, Found),
    \+ Found \= Worker,
    ( Home == Module -> true ; \+ current_predicate(_, Module:Worker) ).

%! tnot(:Goal)
%  Goal has no answer. It is an error if Goal depends on the tabled call that negates it.
tnot(Goal) :-
    '$table_mark'(Mark),
    \+ call(Goal),
    (   '$table_independent'(Mark)
    ->  true
    ;   strip_module(Goal, _, Plain),
        throw(error(permission_error(tnot, incomplete_table, Plain), context(tnot/1, 'negation must be stratified')))
    ).
