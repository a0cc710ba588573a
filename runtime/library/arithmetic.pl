:- module(arithmetic, [arithmetic_expression_value/2, '$function_clauses'/3, '$evaluating'/3]).

:- multifile declared/3.

%! arithmetic_expression_value(+Expression, -Value)
%  Evaluates an expression that may use the functions of arithmetic_function/1.
arithmetic_expression_value(Qualified, Value) :-
    strip_module(Qualified, _, Expression),
    (   number(Expression)
    ->  Value = Expression
    ;   callable(Expression), Expression \= [_|_]
    ->  Expression =.. [Name|Operands],
        maplist(arithmetic_expression_value, Operands, Values),
        applied(Name, Values, Value)
    ;   Value is Expression
    ).

applied(Name, Values, Value) :-
    length(Values, Arity),
    (   declared(Name, Arity, Module)
    ->  append(Values, [Value], Arguments),
        Call =.. [Name|Arguments],
        call(Module:Call)
    ;   Plain =.. [Name|Values],
        Value is Plain
    ).

%! arithmetic:evaluable(@Term)
%  Term is an expression, in which variables may stand for numbers.
evaluable(Term) :-
    (   \+ callable(Term) -> true
    ;   Term = [Only] -> \+ compound(Only)
    ;   Term =.. [Name|Operands],
        functor(Term, Name, Arity),
        functor(General, Name, Arity),
        ( current_arithmetic_function(General) -> true ; once(declared(Name, Arity, _)) ),
        maplist(evaluable, Operands)
    ).

%! arithmetic_function(+Indicator)
%  As a directive, lets the clauses after it write `Name/Arity` in an expression. The predicate with one more
%  argument gives the value.
'$function_clauses'(Module, Indicator, [arithmetic:declared(Name, Arity, Module), Module:Expansion]) :-
    Expansion = ( goal_expansion(Goal, New) :- '$evaluating'(Name/Arity, Goal, New) ),
    ( Indicator = Name/Arity -> must_be(atom, Name), must_be(nonneg, Arity) ; type_error(predicate_indicator, Indicator) ).

% Before: X is f(A + 1) * 2
% After:  V is A + 1, f(V, W), X is W * 2
'$evaluating'(Function, Goal, New) :-
    Goal =.. [Relation, Left0, Right0],
    memberchk(Relation, [is, =:=, =\=, <, >, =<, >=]),
    ( Relation == (is) -> Left = Left0, Calls = Later ; calls(Function, Left0, Left, Calls, Later) ),
    calls(Function, Right0, Right, Later, [Last]),
    Calls = [_, _|_],
    Last =.. [Relation, Left, Right],
    comma_list(New, Calls).

calls(Name/Arity, Expression, Plain, Calls, Rest) :-
    (   \+ callable(Expression)
    ->  Plain = Expression, Calls = Rest
    ;   Expression =.. [Own|Operands],
        (   functor(Expression, Name, Arity)
        ->  foldl(evaluated, Operands, Values, Calls, [Call|Rest]),
            append(Values, [Plain], Arguments),
            Call =.. [Name|Arguments]
        ;   foldl(calls(Name/Arity), Operands, Parts, Calls, Rest),
            Plain =.. [Own|Parts]
        )
    ).

evaluated(Operand, Value, Calls, Rest) :-
    ( compound(Operand) -> Calls = [Value is Operand|Rest] ; Value = Operand, Calls = Rest ).
