:- module(wfs, [
    call_delays/2, call_residual_program/2, delays_residual_program/2, answer_residual/2, '$delayed_goals'/3,
    '$residual_program'/3
]).

% A literal is Table-Number for an answer, or Table for a negation.

:- meta_predicate call_delays(0, :), call_residual_program(0, :), delays_residual_program(:, :), answer_residual(:, :).

%! call_delays(:Goal, :Condition)
%  Calls Goal. Condition is `true` for a true answer, and otherwise the undefined goals that it rests on.
call_delays(Goal, Qualified) :-
    strip_module(Qualified, Module, Condition),
    literals(Goal, Literals),
    reverse(Literals, NewestFirst),
    '$delayed_goals'(NewestFirst, Module, Goals),
    joined(Goals, ',', Found),
    Condition = Found.

%! call_residual_program(:Goal, :Program)
%  Calls Goal. Program is the list of clauses that leave the answer undefined, and empty if it is true.
call_residual_program(Goal, Qualified) :-
    strip_module(Qualified, Module, Program),
    literals(Goal, Literals),
    '$residual_program'(Literals, Module, Program).

%! delays_residual_program(:Condition, :Program)
%  The same, for a Condition that call_delays/2 gave.
delays_residual_program(Condition, Qualified) :-
    strip_module(Qualified, Module, Program),
    findall(Literal, literal_in(Condition, Literal), Literals),
    '$residual_program'(Literals, Module, Program).

%! answer_residual(:Goal, :Residual)
%  Goal is an answer in a table, and Residual is the disjunction of its conditions, or `true`.
answer_residual(Goal, Qualified) :-
    strip_module(Qualified, Module, Residual),
    '$unifying_table'(Goal, Table, Template),
    '$table_return'(Table, _, Template, Conditions),
    body(Conditions, Module, Residual).

literals(Goal, Literals) :-
    '$with_delays'(Goal, Open),
    closed(Open, Literals).

% The list may still grow in a continuation, so it is not closed itself.
closed(Open, List) :- ( var(Open) -> List = [] ; Open = [Item|More], List = [Item|Rest], closed(More, Rest) ).

literal_in(Qualified, Literal) :-
    strip_module(Qualified, Module, Goal),
    '$expect'(callable, Goal, delays_residual_program/2),
    (   ( Goal = (First, Second) ; Goal = (First ; Second) )
    ->  ( literal_in(Module:First, Literal) ; literal_in(Module:Second, Literal) )
    ;   Goal = tnot(Negated)
    ->  '$find_table'(Module:Negated, Literal)
    ;   copy_term(Goal, Answer),
        once(( '$unifying_table'(Module:Answer, Table, Template),
               '$table_return'(Table, Number, Template, [_|_]),
               Answer =@= Goal )),
        Literal = Table-Number
    ).

'$delayed_goals'(Literals, Module, Goals) :- maplist(literal_goal(Module), Literals, Goals).

% Nothing more is known of a literal whose table has been abolished.
literal_goal(Module, Literal, Goal) :-
    (   Literal = Table-Number, '$table_goal'(Table, Module, Found, Template), '$table_answer'(Table, Number, Template, _)
    ->  Goal = Found
    ;   '$table_goal'(Literal, Module, Negated, _)
    ->  Goal = tnot(Negated)
    ;   Goal = undefined
    ).

joined([], _, true).
joined([Goal|Goals], Operator, Joined) :-
    ( Goals == [] -> Joined = Goal ; joined(Goals, Operator, Rest), Joined =.. [Operator, Goal, Rest] ).

body(Conditions, Module, Body) :-
    maplist(conjunction(Module), Conditions, Conjunctions),
    joined(Conjunctions, ;, Body).

conjunction(Module, Literals, Conjunction) :-
    '$delayed_goals'(Literals, Module, Goals),
    joined(Goals, ',', Conjunction).

% A clause for each undefined answer that the literals lead to, depth first.
'$residual_program'(Literals, Module, Program) :-
    empty_assoc(Seen),
    clauses(Literals, Module, Seen, Clauses),
    list_to_set(Clauses, Program).

clauses([], _, _, []).
clauses([Literal|Literals], Module, Seen, Clauses) :-
    (   get_assoc(Literal, Seen, _)
    ->  clauses(Literals, Module, Seen, Clauses)
    ;   put_assoc(Literal, Seen, seen, Now),
        follow(Literal, Module, Further, Clauses, Rest),
        append(Further, Literals, Waiting),
        clauses(Waiting, Module, Now, Rest)
    ).

follow(Literal, Module, Further, Clauses, Rest) :-
    (   Literal = Table-Number,
        '$table_goal'(Table, Module, Head, Template), Head \== undefined,
        '$table_answer'(Table, Number, Template, Conditions), Conditions \== []
    ->  body(Conditions, Module, Body),
        append(Conditions, Further),
        Clauses = [(Head :- Body)|Rest]
    ;   Clauses = Rest,
        findall(Literal-Number, ( '$table_call'(Literal, _, _, Template), '$table_return'(Literal, Number, Template, [_|_]) ), Further)
    ).
