:- module(freeze, [freeze/2]).

% The attribute is a goal, or '$and'(Earlier, Later) of such.

:- meta_predicate freeze(?, 0).

%! freeze(?X, :Goal)
%  Calls Goal as soon as X is bound.
freeze(X, Goal) :- ( var(X) -> delay(X, Goal) ; call(Goal) ).

delay(X, Goals) :-
    ( get_attr(X, freeze, Earlier) -> put_attr(X, freeze, '$and'(Earlier, Goals)) ; put_attr(X, freeze, Goals) ).

attr_unify_hook(Goals, Other) :- ( var(Other) -> delay(Other, Goals) ; wake(Goals) ).

wake(Goals) :- ( nonvar(Goals), Goals = '$and'(Earlier, Later) -> wake(Earlier), wake(Later) ; call(Goals) ).

attribute_goals(X) --> { get_attr(X, freeze, Goals) }, goals(Goals, X).

goals(Goals, X) -->
    (   { nonvar(Goals), Goals = '$and'(Earlier, Later) }
    ->  goals(Earlier, X), goals(Later, X)
    ;   { strip_module(Goals, Module, Goal) }, [freeze(X, Module:Goal)]
    ).
