:- module(tables, [abolish_table_subgoals/1, tnot/1, abolish_table_pred/1, '$table_refresh'/2, not_exists/1]).

:- meta_predicate abolish_table_subgoals(:), abolish_table_pred(:), tnot(0), not_exists(0).

%! abolish_table_subgoals(:Goal)
%  Forgets the complete tables whose calls unify with Goal.
abolish_table_subgoals(Goal) :-
    '$table_calls'(Calls),
    worker(Goal, Module, Worker),
    include(is_call_of(Module, Worker), Calls, Chosen),
    '$table_abolish'(Chosen).

%! abolish_table_pred(:Predicate)
%  Forgets the complete tables of a predicate, given by a head or by `Name/Arity`.
abolish_table_pred(Qualified) :-
    strip_module(Qualified, Module, Predicate),
    ( Predicate = _/_ -> pi_head(Predicate, Head) ; most_general_goal(Predicate, Head) ),
    abolish_table_subgoals(Module:Head).

% An incremental table is dropped if any clause has changed, unless it is itself being evaluated.
'$table_refresh'(Key, Goal) :-
    ( '$table_idle' -> '$generation'(Now), set_flag('$table_epoch', Now) ; get_flag('$table_epoch', Now) ),
    ( get_flag(Key, Now) -> true ; abolish_table_subgoals(Goal), set_flag(Key, Now) ).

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
%! not_exists(:Goal)
%  Goal has no answer. It is an error if Goal depends on the tabled call that negates it.
tnot(Goal) :-
    '$table_mark'(Mark),
    \+ call(Goal),
    (   '$table_independent'(Mark)
    ->  true
    ;   strip_module(Goal, _, Plain),
        throw(error(permission_error(tnot, incomplete_table, Plain), context(tnot/1, 'negation must be stratified')))
    ).

not_exists(Goal) :- tnot(Goal).
