:- module('$table_declarations', [(table)/1, untable/1]).

% Before: :- table reach/2, cost(_, min).
% After:  reach(A, B) :- '$tabled'('reach tabled'(A, B)).
%         cost(A, B) :- '$tabled'('cost tabled'(A, C), [C], [B], min, '$table_combine'(user:[min])).
%
% The program's own clauses go to the new names.

:- meta_predicate table(:), untable(:).

%! table(:Predicates)
%  The predicates remember their answers, so that they can be left recursive. Each is `Name/Arity`,
%  `Name//Arity` or a head with modes, and may be followed by `as Options`.
table(Qualified) :-
    strip_module(Qualified, Module, Spec),
    members(Spec, Module, [], (table)/1, Members, []),
    maplist(wrapper, Members, Wrappers),
    maplist(declare, Wrappers).

%! untable(:Predicates)
%  The predicates lose their tables, and run as plain ones from now on.
untable(Qualified) :-
    strip_module(Qualified, Module, Spec),
    members(Spec, Module, [], untable/1, Members, []),
    forall(member(tabled(Home, Pattern, _), Members), '$untable'(Home:Pattern)).

members(Spec, Module, Options, Caller, Members, Rest) :-
    '$expect'(callable, Spec, Caller),
    (   Spec == [] -> Members = Rest
    ;   ( Spec = (First, Others) ; Spec = [First|Others] )
    ->  members(First, Module, Options, Caller, Members, Middle),
        members(Others, Module, Options, Caller, Middle, Rest)
    ;   Spec = Other:Inner
    ->  '$expect'(atom, Other, Caller),
        members(Inner, Other, Options, Caller, Members, Rest)
    ;   Spec = as(Inner, Given)
    ->  options(Given, All, Options),
        members(Inner, Module, All, Caller, Members, Rest)
    ;   pattern(Spec, Caller, Pattern),
        Members = [tabled(Module, Pattern, Options)|Rest]
    ).

options(Given, Options, Rest) :-
    '$expect'(callable, Given, (table)/1),
    (   Given = (First, Others) -> options(First, Options, Middle), options(Others, Middle, Rest)
    ;   memberchk(Given, [incremental, monotonic]) -> Options = [incremental|Rest]
    ;   memberchk(Given, [variant, subsumptive, private, shared, opaque, lazy, dynamic]) -> Options = [Given|Rest]
    ;   unsupported(table_option, Given)
    ).

pattern(Spec, Caller, Pattern) :-
    (   ( Spec = Name/Count, Hidden = 0 ; Spec = Name//Count, Hidden = 2 )
    ->  '$expect'(atom, Name, Caller),
        '$expect'(natural, Count, Caller),
        Arity is Count + Hidden,
        functor(Pattern, Name, Arity)
    ;   Pattern = Spec
    ).

wrapper(tabled(Module, Pattern, Options), wrapper(Module, Head, Body, Options)) :-
    Pattern =.. [Name|Specs],
    arguments(Specs, Outer, Inner, Modes, Results, Values),
    Head =.. [Name|Outer],
    Goal =.. [Name|Inner],
    '$held_goal'(Goal, Held),
    (   Modes == []
    ->  Body = '$tabled'(Held)
    ;   ( Modes = [Only], atom(Only) -> true ; Only = other ),
        Body = '$tabled'(Held, Values, Results, Only, '$table_combine'(Module:Modes))
    ).

declare(wrapper(Module, Head, Body, Options)) :-
    ( memberchk((dynamic), Options) -> functor(Head, Name, Arity), dynamic(Module:Name/Arity) ; true ),
    ( memberchk(incremental, Options) -> IsIncremental = true ; IsIncremental = false ),
    '$table'(Module, Head, Body, IsIncremental).

arguments([], [], [], [], [], []).
arguments([Spec|Specs], [Outer|Outers], [Inner|Inners], Modes, Results, Values) :-
    (   ( var(Spec) ; Spec == index ; Spec == (+) )
    ->  Inner = Outer,
        arguments(Specs, Outers, Inners, Modes, Results, Values)
    ;   ( mode(Spec, Mode) -> true ; unsupported(tabled_mode, Spec) ),
        Modes = [Mode|MoreModes],
        Results = [Outer|MoreResults],
        Values = [Inner|MoreValues],
        arguments(Specs, Outers, Inners, MoreModes, MoreResults, MoreValues)
    ).

mode(first, first).
mode(-, first).
mode(last, last).
mode(min, min).
mode(max, max).
mode(sum, sum).
mode(lattice(Spec), lattice(Join)) :- closure(Spec, 3, Join).
mode(po(Spec), po(Order)) :- closure(Spec, 2, Order).

closure(Spec, Arity, Closure) :-
    nonvar(Spec),
    (   Spec = Module:Inner -> Closure = Module:Name, closure(Inner, Arity, Name)
    ;   Spec = Closure/Arity -> atom(Closure)
    ;   atom(Spec) -> Closure = Spec
    ;   functor(Spec, Closure, Arity)
    ).

unsupported(Kind, Culprit) :- throw(error(domain_error(Kind, Culprit), context((table)/1, _))).
