:- module(increval, [
    incr_assert/1, incr_asserta/1, incr_assertz/1, incr_retract/1, incr_retractall/1, is_incremental_subgoal/1,
    incr_directly_depends/2, incr_trans_depends/2, incr_invalid_subgoals/1, incr_is_invalid/1, incr_invalidate_call/1,
    incr_invalidate_calls/1, incr_table_update/0, incr_propagate_calls/1
]).

% XSB's predicates on incremental tables. One is invalid from a change to what it depends on until its next call.

:- meta_predicate incr_assert(:), incr_asserta(:), incr_assertz(:), incr_retract(:), incr_retractall(:),
    is_incremental_subgoal(:), incr_directly_depends(:, :), incr_trans_depends(:, :), incr_invalid_subgoals(:),
    incr_is_invalid(:), incr_invalidate_call(:), incr_invalidate_calls(:), incr_propagate_calls(:).

%! incr_assert(:Clause)
%! incr_asserta(:Clause)
%! incr_assertz(:Clause)
%! incr_retract(:Clause)
%! incr_retractall(:Head)
%  The same as the built-ins, which tell incremental tables of a change by themselves.
incr_assert(Clause) :- assertz(Clause).
incr_asserta(Clause) :- asserta(Clause).
incr_assertz(Clause) :- assertz(Clause).
incr_retract(Clause) :- retract(Clause).
incr_retractall(Head) :- retractall(Head).

%! is_incremental_subgoal(:Goal)
%  Goal unifies with the call of an incremental table.
is_incremental_subgoal(Goal) :- incremental_table(Goal, _, _).

incremental_table(Goal, Table, State) :-
    '$unifying_table'(Goal, Table, _),
    '$table_state'(Table, State, _, incremental).

%! incr_directly_depends(:Callee, :Caller)
%! incr_trans_depends(:Callee, :Caller)
%  The incremental table of Caller has called that of Callee, itself or through others.
incr_directly_depends(Callee, Caller) :-
    incremental_table(Callee, Table, _),
    '$table_dependents'(Table, Dependents),
    call_among(Dependents, Caller).

incr_trans_depends(Callee, Caller) :-
    incremental_table(Callee, Table, _),
    '$table_dependents'(Table, Direct),
    dependents(Direct, Direct, All),
    call_among(All, Caller).

dependents([], All, All).
dependents([Table|Tables], Known, All) :-
    '$table_dependents'(Table, Direct),
    ord_union(Known, Direct, More, New),
    append(New, Tables, Waiting),
    dependents(Waiting, More, All).

call_among(Tables, Qualified) :-
    strip_module(Qualified, Module, Goal),
    member(Table, Tables),
    '$table_goal'(Table, Module, Goal, _).

%! incr_invalid_subgoals(:Goals)
%  Goals is the sorted list of the calls of the invalid tables.
incr_invalid_subgoals(Qualified) :-
    strip_module(Qualified, Module, Goals),
    findall(Goal, ( invalid_table(Table), '$table_goal'(Table, Module, Goal, _) ), Found),
    sort(Found, Goals).

invalid_table(Table) :-
    '$module_tables'(_, Tables),
    member(Table, Tables),
    '$table_state'(Table, invalid, _, _).

%! incr_is_invalid(:Goal)
%  The table of this variant of a call is invalid.
incr_is_invalid(Goal) :-
    '$find_table'(Goal, Table),
    '$table_state'(Table, invalid, _, _).

%! incr_invalidate_call(:Goal)
%! incr_invalidate_calls(:Goal)
%  Invalidates the incremental tables whose calls unify with Goal, and those that depend on them.
incr_invalidate_call(Goal) :- incr_invalidate_calls(Goal).

incr_invalidate_calls(Goal) :-
    forall(incremental_table(Goal, Table, _), '$invalidate_table'(Table)),
    '$invalidate_callers'(Goal).

%! incr_propagate_calls(:Head)
%  Invalidates the tables that a new clause with this head would.
incr_propagate_calls(Head) :- '$invalidate_callers'(Head).

%! incr_table_update
%  Evaluates each invalid table now.
incr_table_update :-
    forall(( invalid_table(Table), '$table_call'(Table, Module, Goal, _) ), ignore(Module:Goal)).
