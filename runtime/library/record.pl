:- module(record, ['$record_clauses'/2, op(1150, fx, record)]).

%! record(+Spec)
%  As a directive. `point(x:integer=0, y)` defines `point_x/2`, `point_data/3`, `default_point/1`, `is_point/1`,
%  `make_point/2,3`, `set_x_of_point/2,3`, `nb_set_x_of_point/2`, `set_point_field/3` and `set_point_fields/3,4`.
'$record_clauses'(Specs, Clauses) :-
    comma_list(Specs, Each),
    findall(Clause, ( member(Spec, Each), record_clause(Spec, Clause) ), Clauses).

record_clause(Spec, Clause) :-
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
    ( Typed = Name:Type -> true ; Name = Typed, Type = any ),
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
    (   Head = [All]-[[], Old, Old, []],
        Body = true
    ;   Head = [All]-[[Setting|Settings], Old, New, Rest],
        Body = (   call(One, Setting, Old, Middle)
               ->  call(All, Settings, Middle, New, Rest)
               ;   Rest = [Setting|More],
                   call(All, Settings, Old, New, More)
               )
    ;   Head = [All]-[Settings, Old, New],
        Body = call(All, Settings, Old, New, [])
    ;   Head = [make_, Name]-[Settings, New, Rest],
        Body = (call(Default, Old), call(All, Settings, Old, New, Rest))
    ;   Head = [make_, Name]-[Settings, New],
        Body = (call(Default, Old), call(All, Settings, Old, New, []))
    ).

type_test(Record, field(_, Position, Type, _), Earlier, Tests) :-
    arg(Position, Record, Value),
    ( Type == any -> Tests = Earlier ; Tests = (Earlier, is_of_type(Type, Value)) ).

check(Type, Value, Check) :- ( Type == any -> Check = true ; Check = must_be(Type, Value) ).

replaced(Position, Record, Value, New) :-
    Record =.. [Name|Old],
    nth1(Position, Old, _, Others),
    nth1(Position, Arguments, Value, Others),
    New =.. [Name|Arguments].
