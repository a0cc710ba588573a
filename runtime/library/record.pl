:- module(record, ['$record_clauses'/2, current_record/2, current_record_predicate/2, op(1150, fx, record)]).

:- meta_predicate current_record(?, :), current_record_predicate(?, :).

%! record(+Spec)
%  As a directive. `point(x:integer=0, y)` defines `point_x/2`, `point_data/3`, `default_point/1`, `is_point/1`,
%  `make_point/2,3`, `set_x_of_point/2,3`, `nb_set_x_of_point/2`, `set_point_field/3` and `set_point_fields/3,4`.
%  The name of an earlier record is a type.
'$record_clauses'(Specs, Clauses) :-
    comma_list(Specs, Each),
    findall(Clause, ( member(Spec, Each), record_clause(Spec, Clause) ), Clauses).

%! current_record(?Name, :Spec)
%! current_record_predicate(?Name, :Indicator)
%  The record Name was declared by Spec, and defines the predicate Indicator.
current_record(Name, Qualified) :-
    strip_module(Qualified, Module, Spec),
    ( atom(Name) -> atom_concat('$record ', Name, Predicate) ; true ),
    current_predicate(Module:Predicate/1),
    atom_concat('$record ', Name, Predicate),
    call(Module:Predicate, Spec).

current_record_predicate(Name, Qualified) :-
    strip_module(Qualified, Module, Predicate/Arity),
    current_record(Name, Module:Spec),
    distinct(Predicate/Arity, ( defining_clause(Spec, (Head :- _)), functor(Head, Predicate, Arity) )).

record_clause(Spec, Clause) :- defining_clause(Spec, Clause).
record_clause(Spec, Declaration) :-
    functor(Spec, Name, _),
    atom_concat('$record ', Name, Predicate),
    Declaration =.. [Predicate, Spec].

defining_clause(Spec, Clause) :-
    must_be(compound, Spec),
    Spec =.. [Name|Declared],
    foldl(field, Declared, Fields, 1, _),
    length(Fields, Arity),
    functor(Record, Name, Arity),
    template(Name, Record, Fields, Parts-Arguments, Body),
    atomic_list_concat(Parts, Predicate),
    Head =.. [Predicate|Arguments],
    Clause = (Head :- Body).

field(Declared, field(Name, Position, Type, Default), Position, Next) :-
    must_be(nonvar, Declared),
    ( Declared = (Typed = Default) -> true ; Typed = Declared ),
    ( Typed = Name:Given -> true ; Name = Typed, Given = any ),
    (   atom(Given), prolog_load_context(module, Module), current_record(Given, Module:_)
    ->  Type = record(Module:Given)
    ;   Type = Given
    ),
    must_be(atom, Name),
    Next is Position + 1.

template(Name, Record, Fields, [default_, Name]-[Record], true) :-
    maplist(arg(4), Fields, Defaults),
    Record =.. [_|Defaults].
template(Name, Record, Fields, [is_, Name]-[Term], (nonvar(Term), Term = Record, Tests)) :-
    foldl(type_test(Record), Fields, true, Tests).
template(Name, Record, Fields, [Name, '_', Field]-[Record, Value], true) :-
    member(field(Field, Position, _, _), Fields),
    arg(Position, Record, Value).
template(Name, Record, Fields, [Name, '_data']-[Field, Record, Value], true) :-
    member(field(Field, Position, _, _), Fields),
    arg(Position, Record, Value).
template(Name, Record, Fields, Head, Body) :-
    member(field(Field, Position, Type, _), Fields),
    check(Type, Value, Check),
    (   Head = [set_, Field, '_of_', Name]-[Value, Record, New],
        replaced(Position, Record, Value, New),
        Body = Check
    ;   member(Prefix-Setter, [set_-setarg, nb_set_-nb_setarg]),
        Head = [Prefix, Field, '_of_', Name]-[Value, Term],
        Body = (Check, call(Setter, Position, Term, Value))
    ).
template(Name, Record, Fields, [set_, Name, '_field']-[Setting, Record, New], Check) :-
    member(field(Field, Position, Type, _), Fields),
    Setting =.. [Field, Value],
    check(Type, Value, Check),
    replaced(Position, Record, Value, New).
template(Name, _, _, Head, Body) :-
    maplist(atomic_list_concat, [[default_, Name], [set_, Name, '_field'], [set_, Name, '_fields']], [Default, One, All]),
    atom_concat(make_, Name, Make),
    (   Head = [All]-[[], Old, Old, []],
        Body = true
    ;   Head = [All]-[[Setting|Settings], Old, New, Rest],
        Body = (   var(Setting)
               ->  instantiation_error(Setting)
               ;   call(One, Setting, Old, Middle)
               ->  call(All, Settings, Middle, New, Rest)
               ;   Rest = [Setting|More],
                   call(All, Settings, Old, New, More)
               )
    ;   Head = [All]-[Settings, Old, New],
        Body = ('$expect'(list, Settings, All/3), call(All, Settings, Old, New, []))
    ;   Head = [Make]-[Settings, New, Rest],
        Body = ('$expect'(list, Settings, Make/3), call(Default, Old), call(All, Settings, Old, New, Rest))
    ;   Head = [Make]-[Settings, New],
        Body = ('$expect'(list, Settings, Make/2), call(Default, Old), call(All, Settings, Old, New, []))
    ).

type_test(Record, field(_, Position, Type, _), Earlier, Tests) :-
    arg(Position, Record, Value),
    (   Type == any -> Tests = Earlier
    ;   record_test(Type, Value, Test) -> Tests = (Earlier, Test)
    ;   Tests = (Earlier, is_of_type(Type, Value))
    ).

check(Type, Value, Check) :-
    (   Type == any -> Check = true
    ;   record_test(Type, Value, Test) -> Check = ( Test -> true ; must_be(nonvar, Value), type_error(Type, Value) )
    ;   Check = must_be(Type, Value)
    ).

record_test(Type, Value, Test) :-
    subsumes_term(record(_:_), Type),
    Type = record(_:Name),
    atom_concat(is_, Name, Predicate),
    Test =.. [Predicate, Value].

replaced(Position, Record, Value, New) :-
    Record =.. [Name|Old],
    nth1(Position, Old, _, Others),
    nth1(Position, Arguments, Value, Others),
    New =.. [Name|Arguments].
