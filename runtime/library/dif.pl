:- module(dif, [dif/2]).

% The attribute is a list of constraints, newest first. Done is bound once a constraint is spent.
%
%   pair(Done, X, Y)   is on whichever of X and Y are variables.
%   many(Done, Xs, Ys) says that some of the equations Xs = Ys must fail. It is on the variables of the first few,
%                      since the terms cannot become identical before those hold.
%   part(Many, X, Y)   is on those of each other equation, only to end Many once that equation fails.

%! dif(?X, ?Y)
%  X and Y never become identical.
dif(X, Y) :-
    X \== Y,
    (   var(X) -> Constraint = pair(_, X, Y), watch(X, Constraint), watch(Y, Constraint)
    ;   var(Y) -> watch(Y, pair(_, Y, X))
    ;   atomic(X) -> true
    ;   unifiable(X, Y, Equations) -> some_fails(Equations)
    ;   true
    ).

some_fails([X = Y|Equations]) :-
    (   Equations == []
    ->  dif(X, Y)
    ;   sides(Equations, [X], Xs, [Y], Ys),
        Constraint = many(_, Xs, Ys),
        watch_each([X = Y|Equations], 8, Constraint)
    ).

watch_each([], _, _).
watch_each([X = Y|Equations], Few, Many) :-
    ( Few > 0 -> Constraint = Many ; Constraint = part(Many, X, Y) ),
    watch(X, Constraint),
    watch(Y, Constraint),
    Fewer is Few - 1,
    watch_each(Equations, Fewer, Many).

sides([], Xs, Xs, Ys, Ys).
sides([X = Y|Equations], Xs0, Xs, Ys0, Ys) :- sides(Equations, [X|Xs0], Xs, [Y|Ys0], Ys).

watch(Term, Constraint) :-
    (   nonvar(Term) -> true
    ;   get_attr(Term, dif, Constraints) -> put_attr(Term, dif, [Constraint|Constraints])
    ;   put_attr(Term, dif, [Constraint])
    ).

attr_unify_hook(Constraints, Other) :- recheck(Constraints, Other).

recheck([], _).
recheck([Constraint|Constraints], Other) :-
    (   Constraint = pair(Done, X, Y), var(Done)
    ->  X \== Y,
        (   var(Other) -> watch(Other, Constraint)
        ;   compound(X), compound(Y) -> Done = done, dif(X, Y)
        ;   true
        )
    ;   Constraint = many(Done, Xs, Ys), var(Done)
    ->  spend(Constraint),
        dif(Xs, Ys)
    ;   Constraint = part(Many, X, Y), \+ is_spent(Many)
    ->  ( unifiable(X, Y, _) -> watch(Other, Constraint) ; spend(Many) )
    ;   true
    ),
    recheck(Constraints, Other).

% A variable loses its attribute with its last constraint.
spend(many(done, Xs, Ys)) :- release(Xs), release(Ys).

release([]).
release([X|Xs]) :-
    (   get_attr(X, dif, Constraints)
    ->  from_first_live(Constraints, Left),
        ( Left == [] -> del_attr(X, dif) ; put_attr(X, dif, Left) )
    ;   true
    ),
    release(Xs).

from_first_live(Constraints, Left) :-
    ( Constraints = [First|Rest], is_spent(First) -> from_first_live(Rest, Left) ; Left = Constraints ).

is_spent(pair(Done, _, _)) :- nonvar(Done).
is_spent(many(Done, _, _)) :- nonvar(Done).
is_spent(part(Many, _, _)) :- is_spent(Many).

attribute_goals(X) --> { get_attr(X, dif, Newest), reverse(Newest, Constraints) }, goals(Constraints).

goals([]) --> [].
goals([Constraint|Constraints]) -->
    (   { Constraint = part(Many, _, _) } -> goals([Many])
    ;   { Constraint =.. [_, Done, X, Y], var(Done), unifiable(X, Y, Equations) }
    ->  { Done = done, sides(Equations, [], Xs, [], Ys) },
        (   { Constraint = pair(_, _, _), var(X) } -> [dif(X, Y)]
        ;   { Xs = [Left], Ys = [Right] } -> [dif(Left, Right)]
        ;   { Left =.. [f|Xs], Right =.. [f|Ys] }, [dif(Left, Right)]
        )
    ;   []
    ),
    goals(Constraints).
