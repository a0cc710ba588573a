:- module('$hooks', ['$hooked_getval'/2, '$undefined'/2]).

% What a program with user:exception/3 runs. The hook may mend what is missing and answer `retry`, or answer
% `fail` or `error`.

'$hooked_getval'(Name, Value) :-
    (   '$global_value'(Name, Found) -> Value = Found
    ;   atom(Name), asked(undefined_global_variable, Name, Action), Action == fail -> fail
    ;   nb_getval(Name, Value)
    ).

% Succeeds if the call is to be made again.
'$undefined'(Module, Name/Arity) :-
    ( Module == user -> Indicator = Name/Arity ; Indicator = Module:Name/Arity ),
    ( asked(undefined_predicate, Indicator, Answer) -> Action = Answer ; current_prolog_flag(unknown, Action) ),
    (   Action == retry, current_predicate(Module:Name/Arity) -> true
    ;   Action == fail -> fail
    ;   Action == warning -> format(user_error, "Warning: unknown procedure ~q~n", [Name/Arity]), fail
    ;   throw(error(existence_error(procedure, Indicator), context(_, _)))
    ).

% The hook is not asked about what it lacks itself while it deals with that.
asked(Kind, Subject, Action) :-
    ( '$global_value'('$asking', Open) -> true ; Open = [] ),
    \+ memberchk(Kind-Subject, Open),
    b_setval('$asking', [Kind-Subject|Open]),
    current_predicate(user:exception/3),
    user:exception(Kind, Subject, Action), !,
    b_setval('$asking', Open).
