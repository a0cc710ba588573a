:- module('$table_expansion', ['$table_expansion'/3]).

% Before: :- table reach/2, cost(_, min).
% After:  reach(A, B) :- '$tabled'('reach tabled'(A, B)).
%         cost(A, B) :- '$tabled'([C], [min], 'cost tabled'(A, C)), [B] = [C].
%
% The loader gives the new names to the program's own clauses.

'$table_expansion'(Module, Spec, Wrappers) :- wrappers(Spec, Module, Wrappers, []).

wrappers(Spec, Module, Wrappers, Rest) :-
    '$expect'(callable, Spec, (table)/1),
    (   Spec == [] -> Wrappers = Rest
    ;   ( Spec = (First, Others) ; Spec = [First|Others] )
    ->  wrappers(First, Module, Wrappers, Middle),
        wrappers(Others, Module, Middle, Rest)
    ;   Spec = Module:Inner -> wrappers(Inner, Module, Wrappers, Rest)
    ;   Spec = _:_ -> unsupported(table_declaration, Spec)
    ;   Spec = as(Inner, Options)
    ->  options(Options),
        wrappers(Inner, Module, Plain, []),
        ( contains_var(incremental, Options) -> maplist(refreshing(Module), Plain, Own) ; Own = Plain ),
        append(Own, Rest, Wrappers)
    ;   pattern(Spec, Pattern),
        Wrappers = [Wrapper|Rest],
        wrapper(Pattern, Wrapper)
    ).

options(Options) :-
    '$expect'(callable, Options, (table)/1),
    (   Options = (First, Others) -> options(First), options(Others)
    ;   memberchk(Options, [variant, subsumptive, private, shared, incremental]) -> true
    ;   unsupported(table_option, Options)
    ).

refreshing(Module, table(Name/Arity, NewName, (Head :- Body)), table(Name/Arity, NewName, (Head :- Refresh, Body))) :-
    functor(General, Name, Arity),
    format(atom(Key), "$stamp ~q", [Module:Name/Arity]),
    Refresh = '$table_refresh'(Key, Module:General).

pattern(Spec, Pattern) :-
    (   ( Spec = Name/Count, Hidden = 0 ; Spec = Name//Count, Hidden = 2 )
    ->  '$expect'(atom, Name, (table)/1),
        '$expect'(natural, Count, (table)/1),
        Arity is Count + Hidden,
        functor(Pattern, Name, Arity)
    ;   Pattern = Spec
    ).

wrapper(Pattern, table(Name/Arity, NewName, (Head :- Body))) :-
    Pattern =.. [Name|Specs],
    length(Specs, Arity),
    atom_concat(Name, ' tabled', NewName),
    arguments(Specs, Outer, Inner, Modes, Results, Values),
    Head =.. [Name|Outer],
    Worker =.. [NewName|Inner],
    (   Modes == []
    ->  Body = '$tabled'(Worker)
    ;   Body = ('$tabled'(Values, Modes, Worker), Results = Values)
    ).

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
