:- module(when, [when/2]).

% The attribute is a list of waiting(Done, Left, Condition, Goal), newest first. Left is what remains of
% Condition. Done is bound at the first waking, after which a new record takes over if one is needed.

:- meta_predicate when(+, 0).

%! when(+Condition, :Goal)
%  Calls Goal as soon as Condition holds: `nonvar(X)`, `ground(X)`, `?=(X, Y)`, or these joined by `,` and `;`.
when(Condition, Goal) :-
    (   valid(Condition, 1, [])
    ->  try(Condition, Condition, Goal)
    ;   throw(error(domain_error(when_condition, Condition), context(when/2, _)))
    ).

% A cycle comes back to Mark, which is the condition at the last depth that was a power of two.
valid(Condition, Depth, Mark) :-
    (   var(Condition) -> throw(error(instantiation_error, context(when/2, _)))
    ;   ( Condition = (A, B) ; Condition = (A ; B) )
    ->  ( same_term(Condition, Mark) -> throw(error(type_error(acyclic_term, Condition), context(when/2, _))) ; true ),
        ( Depth /\ (Depth - 1) =:= 0 -> Above = Condition ; Above = Mark ),
        Deeper is Depth + 1,
        valid(A, Deeper, Above),
        valid(B, Deeper, Above)
    ;   simple(Condition)
    ).

simple(nonvar(_)).
simple(ground(_)).
simple(?=(_, _)).

try(Left0, Condition, Goal) :-
    (   blocked(Left0, Left, Variables, [])
    ->  watch(Variables, waiting(_, Left, Condition, Goal))
    ;   call(Goal)
    ).

% The condition cannot hold until one of the listed variables is bound.
blocked(nonvar(X), nonvar(X), [X|Rest], Rest) :- var(X).
blocked(ground(Term), Left, Variables, Rest) :- blocked(all_ground([Term]), Left, Variables, Rest).
blocked(all_ground([Term|Terms]), Left, Variables, Rest) :-
    (   nonground(Term, X)
    ->  term_variables(Term, Open, Terms),
        Left = all_ground(Open),
        Variables = [X|Rest]
    ;   blocked(all_ground(Terms), Left, Variables, Rest)
    ).
blocked(?=(X, Y), ?=(X, Y), Variables, Rest) :-
    unifiable(X, Y, [Equation|Equations]),
    term_variables([Equation|Equations], Variables, Rest).
blocked((A, B), Left, Variables, Rest) :-
    ( blocked(A, LeftA, Variables, Rest) -> Left = (LeftA, B) ; blocked(B, Left, Variables, Rest) ).
blocked((A ; B), (LeftA ; LeftB), Variables, Rest) :-
    blocked(A, LeftA, Variables, Middle),
    blocked(B, LeftB, Middle, Rest).

watch([], _).
watch([X|Xs], Record) :-
    ( get_attr(X, when, Records) -> put_attr(X, when, [Record|Records]) ; put_attr(X, when, [Record]) ),
    watch(Xs, Record).

attr_unify_hook(Newest, _) :- reverse(Newest, Records), wake(Records).

wake([]).
wake([waiting(Done, Left, Condition, Goal)|Records]) :-
    ( var(Done) -> Done = done, try(Left, Condition, Goal) ; true ),
    wake(Records).

attribute_goals(X) --> { get_attr(X, when, Newest), reverse(Newest, Records) }, goals(Records).

goals([]) --> [].
goals([waiting(Done, _, Condition, Qualified)|Records]) -->
    (   { var(Done) }
    ->  { Done = done, strip_module(Qualified, Module, Goal) }, [when(Condition, Module:Goal)]
    ;   []
    ),
    goals(Records).
