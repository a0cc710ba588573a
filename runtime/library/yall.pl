:- module(yall, [
    (>>)/2, (>>)/3, (>>)/4, (>>)/5, (>>)/6, (>>)/7, (>>)/8, (>>)/9, (/)/2, (/)/3, (/)/4, (/)/5, (/)/6, (/)/7, (/)/8,
    (/)/9, is_lambda/1, lambda_calls/2, lambda_calls/3
]).

:- meta_predicate
    >>(?, 0), /(?, 0),
    >>(?, :, ?), /(?, 1, ?),
    >>(?, :, ?, ?), /(?, 2, ?, ?),
    >>(?, :, ?, ?, ?), /(?, 3, ?, ?, ?),
    >>(?, :, ?, ?, ?, ?), /(?, 4, ?, ?, ?, ?),
    >>(?, :, ?, ?, ?, ?, ?), /(?, 5, ?, ?, ?, ?, ?),
    >>(?, :, ?, ?, ?, ?, ?, ?), /(?, 6, ?, ?, ?, ?, ?, ?),
    >>(?, :, ?, ?, ?, ?, ?, ?, ?), /(?, 7, ?, ?, ?, ?, ?, ?, ?).

%! >>(+Parameters, :Body, ...)
%  A lambda: `[X, Y]>>Body`, or `{Shared}/[X, Y]>>Body`. Each call renames its variables, except the shared ones.
>>(Parameters, Body) :- enter(Parameters, Body, []).
>>(Parameters, Body, A1) :- enter(Parameters, Body, [A1]).
>>(Parameters, Body, A1, A2) :- enter(Parameters, Body, [A1, A2]).
>>(Parameters, Body, A1, A2, A3) :- enter(Parameters, Body, [A1, A2, A3]).
>>(Parameters, Body, A1, A2, A3, A4) :- enter(Parameters, Body, [A1, A2, A3, A4]).
>>(Parameters, Body, A1, A2, A3, A4, A5) :- enter(Parameters, Body, [A1, A2, A3, A4, A5]).
>>(Parameters, Body, A1, A2, A3, A4, A5, A6) :- enter(Parameters, Body, [A1, A2, A3, A4, A5, A6]).
>>(Parameters, Body, A1, A2, A3, A4, A5, A6, A7) :- enter(Parameters, Body, [A1, A2, A3, A4, A5, A6, A7]).

%! /(+Shared, :Goal, ...)
%  The same as `Shared/[]>>Goal`.
/(Shared, Goal) :- enter(Shared/[], Goal, []).
/(Shared, Goal, A1) :- enter(Shared/[], Goal, [A1]).
/(Shared, Goal, A1, A2) :- enter(Shared/[], Goal, [A1, A2]).
/(Shared, Goal, A1, A2, A3) :- enter(Shared/[], Goal, [A1, A2, A3]).
/(Shared, Goal, A1, A2, A3, A4) :- enter(Shared/[], Goal, [A1, A2, A3, A4]).
/(Shared, Goal, A1, A2, A3, A4, A5) :- enter(Shared/[], Goal, [A1, A2, A3, A4, A5]).
/(Shared, Goal, A1, A2, A3, A4, A5, A6) :- enter(Shared/[], Goal, [A1, A2, A3, A4, A5, A6]).
/(Shared, Goal, A1, A2, A3, A4, A5, A6, A7) :- enter(Shared/[], Goal, [A1, A2, A3, A4, A5, A6, A7]).

enter(Parameters, Body, Arguments) :-
    (   nonvar(Parameters), Parameters = Shared/Own
    ->  '$rename_lambda'(Shared, Own-Body, Names-Goal)
    ;   copy_term_nat(Parameters-Body, Names-Goal)
    ),
    bind(Names, Arguments, Goal, Parameters>>Body).

bind(Names, Arguments, Goal, Lambda) :-
    (   Names == []
    ->  ( Arguments == [] -> call(Goal) ; apply(Goal, Arguments) )
    ;   nonvar(Names), Names = [Name|Others]
    ->  (   Arguments = [Argument|Rest]
        ->  Name = Argument,
            bind(Others, Rest, Goal, Lambda)
        ;   throw(error(domain_error(lambda_parameters, Lambda), _))
        )
    ;   '$expect'(list, Names, (>>)/2)
    ).

%! is_lambda(@Term)
%  Term is a lambda.
is_lambda(Term) :-
    nonvar(Term),
    Term = (Parameters>>Body),
    ( nonvar(Parameters), Parameters = _/Names -> is_list(Names) ; is_list(Parameters) ),
    callable(Body).

%! lambda_calls(+Call, -Goal)
%! lambda_calls(+Lambda, +Arguments, -Goal)
%  Goal is what a lambda calls when it is given a list of Arguments, or so many of them. Call is `>>(Parameters, Body, ...)`.
lambda_calls(Call, Goal) :-
    compound(Call),
    Call =.. [Name, Parameters, Body|Arguments],
    Lambda =.. [Name, Parameters, Body],
    lambda_calls(Lambda, Arguments, Goal).

lambda_calls(Lambda, Given, Goal) :-
    ( integer(Given) -> length(Arguments, Given) ; Arguments = Given ),
    copy_term_nat(Lambda, Copy),
    ( Copy = Parameters>>Body -> ( Parameters = _/Names -> true ; Names = Parameters ) ; Copy = _/Body, Names = [] ),
    append(Names, Extra, Arguments),
    !,
    extend_goal(Body, Extra, Goal).
