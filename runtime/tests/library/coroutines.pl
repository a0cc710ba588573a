domain(X, Values) :- put_attr(Y, user, Values), X = Y.

attr_unify_hook(Values, Other) :-
    (   get_attr(Other, user, Others)
    ->  intersection(Values, Others, Both),
        ( Both = [Only] -> Other = Only ; Both \== [], put_attr(Other, user, Both) )
    ;   memberchk(Other, Values)
    ).

attribute_goals(X) --> { get_attr(X, user, Values) }, [domain(X, Values)].
