:- module('$reflection', [
    current_predicate/1, current_predicate/2, predicate_property/2, current_module/1, nb_current/2, abolish/2
]).

:- meta_predicate current_predicate(:), current_predicate(?, :), predicate_property(:, ?), abolish(:, +).

%! current_predicate(:Indicator)
%  Name/Arity is a predicate of the program. ISO 8.8.2.
current_predicate(Qualified) :-
    qualifier(Qualified, user, Outer, Indicator),
    (   var(Indicator) -> Indicator = Name/Arity, Module = Outer
    ;   Indicator = Left/Arity, qualifier(Left, Outer, Module, Name),
        ( var(Name) ; atom(Name) ), ( var(Arity) ; integer(Arity), Arity >= 0 ) -> true
    ;   throw(error(type_error(predicate_indicator, Indicator), context(current_predicate/1, _)))
    ),
    '$predicates'(Module, Name, Arity, All),
    member(Module:Name/Arity, All).

% Unlike strip_module/3, this takes a variable for a module.
qualifier(Term, Default, Module, Plain) :-
    (   nonvar(Term), Term = Qualifier:Inner
    ->  qualifier(Inner, Qualifier, Module, Plain)
    ;   Module = Default, Plain = Term
    ).

%! current_predicate(?Name, :Head)
%  Head, whose name is Name, is a head of one of the program's predicates.
current_predicate(Name, Qualified) :-
    qualifier(Qualified, user, Module, Head),
    ( nonvar(Head) -> functor(Head, Name, Arity) ; true ),
    current_predicate(Module:Name/Arity),
    functor(Head, Name, Arity).

%! predicate_property(:Head, ?Property)
%  Head's predicate has a property such as `dynamic`, `built_in`, `defined` or `number_of_clauses(N)`.
predicate_property(Qualified, Property) :-
    qualifier(Qualified, user, Module, Head),
    ( atom(Module), nonvar(Head) -> true ; current_predicate(_, Module:Head) ),
    callable(Head),
    '$predicate_properties'(Module, Head, All),
    ( var(Property) -> member(Property, All) ; memberchk(Property, All) ).

%! current_module(?Module)
%  Module is one of the program's modules.
current_module(Module) :-
    '$modules'(All),
    ( var(Module) -> member(Module, All) ; memberchk(Module, All) ).

%! nb_current(?Name, ?Value)
%  The global variable Name has Value.
nb_current(Name, Value) :-
    '$global_names'(All),
    ( var(Name) -> member(Name, All) ; memberchk(Name, All) ),
    nb_getval(Name, Value).

%! abolish(:Name, +Arity)
%  The same as `abolish(Name/Arity)`.
abolish(Name, Arity) :- abolish(Name/Arity).
