% A small interpreter. It infers the type of a functional program, and then runs it.
%
% Programs are Prolog terms: fn(X, Body), F @ Argument, if(Test, Then, Else), rec(F, Function),
% let(X, Value, Body), integers and arithmetic. Type inference is only unification.

:- initialization(main).

:- op(200, yfx, @).

%! type(+Expression, +Environment:list, -Type) is semidet.
type(N, _, int) :- integer(N).
type(X, Env, Type) :- atom(X), memberchk(X-Known, Env), same(Known, Type).
type(fn(X, Body), Env, (From -> To)) :- type(Body, [X-From|Env], To).
type(rec(F, fn(X, Body)), Env, Type) :- type(fn(X, Body), [F-Self|Env], Type), same(Self, Type).
type(F @ A, Env, To) :- type(F, Env, Function), type(A, Env, From), same(Function, (From -> To)).
type(let(X, Value, Body), Env, Type) :- type(Value, Env, Bound), type(Body, [X-Bound|Env], Type).
type(if(Test, Then, Else), Env, Type) :-
    type(Test, Env, bool), type(Then, Env, Type), type(Else, Env, Other), same(Type, Other).
type(A < B, Env, bool) :- type(A, Env, int), type(B, Env, int).
type(Sum, Env, int) :- arithmetic(Sum, _, A, B), type(A, Env, int), type(B, Env, int).

% Without the occurs check, fn(x, x @ x) would get an infinite type.
same(A, B) :- unify_with_occurs_check(A, B).

arithmetic(A + B, +, A, B).
arithmetic(A - B, -, A, B).
arithmetic(A * B, *, A, B).

%! value(+Expression, +Environment:list, -Value) is det.
value(N, _, N) :- integer(N), !.
value(X, Env, Value) :- atom(X), !, memberchk(X-Value, Env).
value(fn(X, Body), Env, closure(X, Body, Env)) :- !.
value(rec(F, fn(X, Body)), Env, recursive(F, X, Body, Env)) :- !.
value(F @ A, Env, Value) :- !, value(F, Env, Function), value(A, Env, Argument), enter(Function, Argument, Value).
value(let(X, Bound, Body), Env, Value) :- !, value(Bound, Env, V), value(Body, [X-V|Env], Value).
value(if(Test, Then, Else), Env, Value) :- !,
    value(Test, Env, Truth),
    ( Truth == true -> value(Then, Env, Value) ; value(Else, Env, Value) ).
value(A < B, Env, Truth) :- !,
    value(A, Env, X), value(B, Env, Y),
    ( X < Y -> Truth = true ; Truth = false ).
value(Sum, Env, Value) :-
    arithmetic(Sum, Operator, A, B), value(A, Env, X), value(B, Env, Y),
    calculate(Operator, X, Y, Value).

enter(closure(X, Body, Env), Argument, Value) :-
    value(Body, [X-Argument|Env], Value).
enter(recursive(F, X, Body, Env), Argument, Value) :-
    value(Body, [X-Argument, F-recursive(F, X, Body, Env)|Env], Value).

calculate(+, X, Y, Z) :- Z is X + Y.
calculate(-, X, Y, Z) :- Z is X - Y.
calculate(*, X, Y, Z) :- Z is X * Y.

program(factorial, rec(f, fn(n, if(n < 1, 1, n * f @ (n - 1)))) @ 30).
program(twice, let(twice, fn(f, fn(x, f @ (f @ x))), twice @ fn(n, n * n) @ 3)).
program(compose, fn(f, fn(g, fn(x, f @ (g @ x))))).
program(omega, fn(x, x @ x)).

report(Name, Program) :-
    (   type(Program, [], Type)
    ->  value(Program, [], Value),
        numbervars(Type, 0, _),
        ( atomic(Value) -> Shown = Value ; Shown = '<function>' ),
        format("~w : ~p = ~w~n", [Name, Type, Shown])
    ;   format("~w has no type~n", [Name])
    ).

main :- forall(program(Name, Program), report(Name, Program)).
