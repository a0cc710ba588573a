:- module('$reflection', [
    current_predicate/1, current_predicate/2, predicate_property/2, current_module/1, nb_current/2, abolish/2,
    nth_clause/3, clause_property/2
]).

:- meta_predicate current_predicate(:), current_predicate(?, :), predicate_property(:, ?), abolish(:, +),
    nth_clause(:, ?, ?).

%! current_predicate(:Indicator)
%  Name/Arity is a predicate of the program, or Name//Arity a non-terminal. ISO 8.8.2.
current_predicate(Qualified) :-
    qualifier(Qualified, user, Outer, Indicator),
    (   var(Indicator) -> Indicator = Name/Arity, Module = Outer
    ;   Indicator = Left/Arity, qualifier(Left, Outer, Module, Name),
        ( var(Name) ; atom(Name) ), ( var(Arity) ; integer(Arity), Arity >= 0 ) -> true
    ;   Indicator = Left//Own, \+ current_prolog_flag(iso, true), qualifier(Left, Outer, Module, Name),
        ( var(Name) ; atom(Name) ), ( var(Own) ; integer(Own), Own >= 0, Arity is Own + 2 ) -> true
    ;   throw(error(type_error(predicate_indicator, Indicator), context(current_predicate/1, _)))
    ),
    '$predicates'(Module, Name, Arity, All),
    member(Module:Name/Arity, All),
    ( Indicator = _//Own -> Arity >= 2, Own is Arity - 2 ; true ).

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
    ( atom(Property), Property \== exported -> '$has_property'(Module, Head, Property) ; property(Module, Head, Property) ).

property(Module, Head, Property) :-
    '$predicate_properties'(Module, Head, All),
    (   var(Property) -> All \== [], ( member(Property, All) ; derived(Property, Module, Head, All) )
    ;   memberchk(Property, All) -> true
    ;   All \== [],
        once(derived(Property, Module, Head, All))
    ).

derived(number_of_rules(Count), Module, Head, All) :-
    \+ memberchk(built_in, All),
    most_general_goal(Head, General),
    catch(aggregate_all(count, ( clause(Module:General, Body), Body \== true ), Count), error(_, _), fail).
derived(tabled(How), _, _, All) :-
    memberchk(tabled, All),
    ( How = variant ; memberchk(incremental, All), How = incremental ).
derived(file(File), Module, Head, _) :- '$source_property'(Module, Head, file(File)).
derived(exported, Module, Head, _) :- '$source_property'(Module, Head, exported).

%! nth_clause(:Head, ?N, ?Reference)
%  Reference is the Nth clause of Head's predicate, counting from 1.
nth_clause(Qualified, N, Reference) :-
    ( nonvar(Reference) -> clause(Found, _, Reference) ; Found = Qualified ),
    most_general_goal(Found, General),
    findall(Each, clause(user:General, _, Each), All),
    (   var(Reference)
    ->  nth1(N, All, Reference)
    ;   once(nth1(N, All, Reference)),
        strip_module(General, _, Head),
        strip_module(Qualified, _, Head)
    ).

%! clause_property(+Reference, ?Property)
%  The clause is a `fact`, is `erased`, or is of `predicate(Module:Name/Arity)`.
clause_property(Reference, Property) :-
    (   clause(_, Body, Reference) -> ( Body == true -> Own = [fact] ; Own = [] ) ; Own = [erased] ),
    arg(1, Reference, Indicator),
    All = [predicate(Indicator)|Own],
    ( var(Property) -> member(Property, All) ; memberchk(Property, All) ).

%! current_module(?Module)
%  Module is one of the program's modules.
current_module(Module) :-
    '$modules'(All),
    ( var(Module) -> member(Module, All) ; memberchk(Module, All) ).

%! nb_current(?Name, ?Value)
%  The global variable Name has Value.
nb_current(Name, Value) :-
    ( var(Name) -> '$global_names'(All), member(Name, All) ; true ),
    '$global_value'(Name, Value).

%! abolish(:Name, +Arity)
%  The same as `abolish(Name/Arity)`.
abolish(Name, Arity) :- abolish(Name/Arity).
