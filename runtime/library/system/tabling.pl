:- module('$tabling', [
    current_table/2, abolish_table_subgoals/1, abolish_module_tables/1, abolish_private_tables/0,
    abolish_shared_tables/0, abolish_nonincremental_tables/0, abolish_monotonic_tables/0, '$unifying_table'/3,
    '$table_return'/4, '$table_goal'/4
]).

% Finding and abolishing tables, each of which is known by an integer. They are evaluated in src/engine/tabling/.

:- meta_predicate current_table(:, -), abolish_table_subgoals(:), '$unifying_table'(:, -, -).

%! current_table(:Variant, -Table)
%  There is a table for this variant of a call. If Variant is unbound, gives the call of each table.
current_table(Qualified, Table) :-
    (   nonvar(Qualified), Qualified = Module:Goal, var(Module)
    ->  '$module_tables'(Module, Tables),
        member(Table, Tables),
        '$table_call'(Table, Module, Goal, _)
    ;   strip_module(Qualified, Module, Goal),
        (   var(Goal)
        ->  '$module_tables'(Module, Tables),
            member(Table, Tables),
            '$table_call'(Table, _, Goal, _)
        ;   '$find_table'(Module:Goal, Table)
        )
    ).

% Each table whose call unifies with Goal, which it binds, and the template for its answers.
'$unifying_table'(Qualified, Table, Template) :-
    strip_module(Qualified, Module, Goal),
    ( var(Goal) -> '$module_tables'(Module, Tables) ; '$predicate_tables'(Module:Goal, Tables) ),
    member(Table, Tables),
    '$table_call'(Table, _, Goal, Template).

% Each answer that is not false, with its number and its conditions.
'$table_return'(Table, Number, Template, Conditions) :-
    '$table_state'(Table, _, Count, _),
    Last is Count - 1,
    between(0, Last, Number),
    '$table_answer'(Table, Number, Template, Conditions).

% A table's call, as Module would write it.
'$table_goal'(Table, Module, Goal, Template) :-
    '$table_call'(Table, Home, Plain, Template),
    ( ( Home == Module ; Home == '$well_founded' ) -> Goal = Plain ; Goal = Home:Plain ).

%! abolish_table_subgoals(:Goal)
%  Forgets the tables whose calls unify with Goal, and those with an undefined answer that rests on them.
abolish_table_subgoals(Goal) :-
    strip_module(Goal, _, Plain),
    '$expect'(callable, Plain, abolish_table_subgoals/1),
    findall(Table, '$unifying_table'(Goal, Table, _), Tables),
    '$abolish_tables'(Tables).

%! abolish_module_tables(+Module)
%  Forgets the tables of a module's predicates.
abolish_module_tables(Module) :-
    '$expect'(atom, Module, abolish_module_tables/1),
    '$module_tables'(Module, Tables),
    '$abolish_tables'(Tables).

%! abolish_private_tables
%! abolish_shared_tables
%  The same as abolish_all_tables/0, since an engine has one thread.
abolish_private_tables :- abolish_all_tables.
abolish_shared_tables :- abolish_all_tables.

%! abolish_nonincremental_tables
%! abolish_monotonic_tables
%  Forgets the tables that are not incremental, or those that are.
abolish_nonincremental_tables :- abolish_kind(plain).
abolish_monotonic_tables :- abolish_kind(incremental).

abolish_kind(Kind) :-
    '$module_tables'(_, All),
    findall(Table, ( member(Table, All), '$table_state'(Table, _, _, Kind) ), Tables),
    '$abolish_tables'(Tables).
