:- module('$dots', ['$clause_without_dots'/3, '$goal_without_dots'/3]).

% Functional notation. The reader makes `Dict.Function` the term '$dot'(Dict, Function). Here each of those gives way
% to a variable, and to a goal that binds it just before the goal that it stood in.

'$clause_without_dots'(Term, Module, Clause) :-
    ( acyclic_term(Term) -> true ; type_error(acyclic_term, Term) ),
    (   ( Term = (:- Goal) ; Term = (?- Goal) )
    ->  goal(Goal, Module, New), Clause = (:- New)
    ;   Term = (Left => Body)
    ->  (   nonvar(Left), Left = (Head, Guard)
        ->  goal(Guard, Module, NewGuard), NewLeft = (NewHead, NewGuard)
        ;   Head = Left, NewLeft = NewHead
        ),
        rule(Head, Body, Module, NewHead, New),
        Clause = (NewLeft => New)
    ;   ( Term = (Head :- Body) -> true ; Head = Term, Body = true ),
        rule(Head, Body, Module, NewHead, New),
        Clause = (NewHead :- New)
    ).

'$goal_without_dots'(Goal, Module, New) :-
    ( acyclic_term(Goal) -> true ; type_error(acyclic_term, Goal) ),
    goal(Goal, Module, New).

% `Dict.name(Arguments) := Value` defines name(Arguments, Dict, Value), whose value is worked out last.
rule(Head, Body, Module, NewHead, New) :-
    goal(Body, Module, Middle),
    (   definition(Head, Dict, Function, Value, NewHead, Plain)
    ->  term(Function, Call, Goals, [Middle|After]),
        term(Value, Result, After, []),
        ( compound(Call) -> compound_name_arguments(Call, Name, Own) ; type_error(compound, Call) ),
        append(Own, [Dict, Result], Arguments),
        compound_name_arguments(Plain, Name, Arguments)
    ;   is_dot(Head, _, _)
    ->  type_error(callable, Head)
    ;   term(Head, NewHead, Goals, [Middle])
    ),
    exclude(==(true), Goals, Needed),
    conjunction(Needed, New).

definition(Head, Dict, Function, Value, NewHead, Plain) :-
    nonvar(Head),
    (   Head = Module:Inner
    ->  NewHead = Module:Own, definition(Inner, Dict, Function, Value, Own, Plain)
    ;   Head = (Left := Value), nonvar(Left),
        (   Left = Module:Inner
        ->  definition(Module:(Inner := Value), Dict, Function, Value, NewHead, Plain)
        ;   is_dot(Left, Dict, Function), NewHead = Plain
        )
    ).

is_dot(Term, Dict, Function) :- compound(Term), compound_name_arguments(Term, '$dot', [Dict, Function]).

conjunction([], true).
conjunction([Goal|Goals], Whole) :- ( Goals == [] -> Whole = Goal ; Whole = (Goal, Rest), conjunction(Goals, Rest) ).

goal(Goal, Module, New) :-
    (   \+ '$has_dots'(Goal)
    ->  New = Goal
    ;   Goal = (First, Second)
    ->  goal(First, Module, Before), goal(Second, Module, After), joined(Before, After, New)
    ;   Goal = Inner:Plain, atom(Inner)
    ->  New = Inner:Own, goal(Plain, Inner, Own)
    ;   kinds(Goal, Module, Kinds)
    ->  compound_name_arguments(Goal, Name, Arguments),
        arguments(Kinds, Arguments, Module, NewArguments, Goals, [Plain]),
        compound_name_arguments(Plain, Name, NewArguments),
        conjunction(Goals, New)
    ;   term(Goal, Plain, Goals, [Plain]),
        conjunction(Goals, New)
    ).

joined(Before, After, Whole) :-
    ( nonvar(Before), Before = (First, More) -> Whole = (First, Rest), joined(More, After, Rest) ; Whole = (Before, After) ).

kinds(Goal, Module, Kinds) :-
    (   functor(Goal, Name, 2), memberchk(Name, [;, '|', ->, *->]) -> Kinds = [0, 0]
    ;   Goal = (\+ _) -> Kinds = [0]
    ;   Goal \= _:_, \+ is_dot(Goal, _, _), '$load_provider'(Module:Goal), '$meta_arguments'(Module, Goal, Kinds)
    ).

arguments([], [], _, [], Goals, Goals).
arguments([Kind|Kinds], [Argument|Arguments], Module, [New|More], Goals, Rest) :-
    (   Kind == 0 -> goal(Argument, Module, New), Goals = Next
    ;   Kind == (^) -> quantified(Argument, Module, New), Goals = Next
    ;   takes_dicts(Argument, Parameters, Body) -> goal(Body, Module, Own), New = (Parameters>>Own), Goals = Next
    ;   term(Argument, New, Goals, Next)
    ),
    arguments(Kinds, Arguments, Module, More, Next, Rest).

% The variables that hold values must not be free in bagof/3.
quantified(Goal, Module, New) :-
    (   nonvar(Goal), Goal = Bound^Inner
    ->  New = Bound^Own, quantified(Inner, Module, Own)
    ;   goal(Goal, Module, Plain),
        term_variables(Goal, Old),
        term_variables(Old-Plain, All),
        append(Old, Added, All),
        ( Added == [] -> New = Plain ; New = Added^Plain )
    ).

% A lambda whose notation has one of its parameters cannot have it worked out before the call.
takes_dicts(Lambda, Parameters, Body) :-
    nonvar(Lambda),
    Lambda = (Parameters>>Body),
    ( nonvar(Parameters), Parameters = _/Own -> true ; Own = Parameters ),
    term(Body, _, Goals, []),
    term_variables(Own, Given),
    member(Parameter, Given),
    contains_var(Parameter, Goals),
    !.

term(Term, Plain, Goals, Rest) :-
    (   \+ compound(Term)
    ->  Plain = Term, Goals = Rest
    ;   compound_name_arguments(Term, Name, Arguments),
        foldl(term, Arguments, New, Goals, Next),
        (   Name == '$dot', New = [Dict, Function]
        ->  evaluation(Function, Dict, Plain, Goal), Next = [Goal|Rest]
        ;   compound_name_arguments(Plain, Name, New), Next = Rest
        )
    ).

% A key that is written out goes straight to a built-in.
evaluation(Function, Dict, Value, Goal) :-
    (   var(Function) -> Goal = '$dict_call'(Dict, Function, Value)
    ;   is_key(Function) -> Goal = '$dict_field'(Dict, Function, Value)
    ;   Function = get(Key), is_key(Key) -> Goal = '$dict_get'(Dict, Key, Value)
    ;   Function = get(Key, Default), is_key(Key)
    ->  Goal = ( '$dict_get'(Dict, Key, Found) -> Value = Found ; Value = Default )
    ;   Function = put(Key, New), is_key(Key) -> Goal = '$dict_put'(Dict, Key, New, Value)
    ;   memberchk(Function, [get(_), get(_, _), put(_), put(_, _)]) -> Goal = '$dict_function'(Dict, Function, Value)
    ;   Goal = '$dict_call'(Dict, Function, Value)
    ).

is_key(Key) :- ( atom(Key) -> true ; integer(Key) ).
