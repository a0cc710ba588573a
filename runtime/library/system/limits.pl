:- module('$limits', [call_with_depth_limit/3, call_with_inference_limit/3]).

:- meta_predicate call_with_depth_limit(0, +, -), call_with_inference_limit(0, +, -).

%! call_with_depth_limit(:Goal, +Limit, -Result)
%  Calls Goal, failing each call nested deeper than Limit. Result is the depth reached, or at last `depth_limit_exceeded`.
call_with_depth_limit(Goal, Limit, Result) :-
    '$expect'(integer, Limit, call_with_depth_limit/3),
    State = depths(Limit, 0),
    (   enter(Goal, 1, State),
        arg(2, State, Deepest),
        '$keep_arg'(2, State, 1),
        Result is max(1, Deepest)
    ;   arg(2, State, Deepest),
        Deepest > Limit,
        Result = depth_limit_exceeded
    ).

% The program's rules are interpreted. A predicate's clauses become one disjunction, so that cut is native.
enter(Qualified, Depth, State) :-
    strip_module(Qualified, Module, Goal),
    '$expect'(callable, Goal, call/1),
    State = depths(Limit, Deepest),
    ( Depth > Deepest -> '$keep_arg'(2, State, Depth) ; true ),
    Depth =< Limit,
    Next is Depth + 1,
    (   construct(Goal, Module, Next, State, Watched)
    ->  call(Module:Watched)
    ;   has_rules(Module:Goal)
    ->  ( predicate_property(Module:Goal, imported_from(Home)) -> true ; Home = Module ),
        functor(Goal, Name, Arity),
        functor(Head, Name, Arity),
        findall(Head-Body, clause(Home:Head, Body), Clauses),
        branches(Clauses, Goal, Home, Next, State, Branches),
        call(Home:Branches)
    ;   predicate_property(Module:Goal, meta_predicate(Kinds))
    ->  Goal =.. [Name|Arguments],
        Kinds =.. [_|Each],
        maplist(argument(Module, Next, State), Each, Arguments, New),
        Watched =.. [Name|New],
        call(Module:Watched)
    ;   call(Module:Goal)
    ).

has_rules(Goal) :-
    current_predicate(_, Goal),
    \+ predicate_property(Goal, tabled),
    \+ \+ ( catch(clause(user:Goal, Body), error(permission_error(_, _, _), _), fail), Body \== true ).

argument(Module, Depth, State, Kind, Argument, New) :-
    ( Kind == 0 -> body(Argument, Module, Depth, State, New) ; New = Argument ).

branches([], _, _, _, _, fail).
branches([Head-Body|Clauses], Goal, Module, Depth, State, (Goal = Head, Watched ; Others)) :-
    body(Body, Module, Depth, State, Watched),
    branches(Clauses, Goal, Module, Depth, State, Others).

body(Goal, Module, Depth, State, Watched) :-
    (   nonvar(Goal), is_in_line(Goal) -> Watched = Goal
    ;   nonvar(Goal), construct(Goal, Module, Depth, State, Construct) -> Watched = Construct
    ;   Watched = '$limits':enter(Module:Goal, Depth, State)
    ).

is_in_line(!).
is_in_line(true).
is_in_line(fail).
is_in_line(_ = _).
is_in_line(_ == _).

construct(Goal, Module, Depth, State, Watched) :-
    (   Goal = call(Inner)
    ->  Watched = '$limits':enter(Module:Inner, Depth, State)
    ;   functor(Goal, Name, Arity),
        memberchk(Name/Arity, [(',')/2, (;)/2, (->)/2, (*->)/2, (\+)/1])
    ->  Goal =.. [Name|Parts],
        maplist(argument(Module, Depth, State, 0), Parts, New),
        Watched =.. [Name|New]
    ;   Goal =.. [call, Closure|Extra], nonvar(Closure)
    ->  Watched = '$limits':enter_closure(Module:Closure, Extra, Depth, State)
    ).

enter_closure(Closure, Extra, Depth, State) :-
    extend_goal(Closure, Extra, Goal),
    enter(Goal, Depth, State).

%! call_with_inference_limit(:Goal, +Limit, -Result)
%  Calls Goal, with Limit inferences for each answer. Result is `!` for its last answer, `true`, or `inference_limit_exceeded`.
call_with_inference_limit(Goal, Limit, Result) :-
    '$expect'(natural, Limit, call_with_inference_limit/3),
    '$inference_alarm'(Outer, Outer),
    Own = due(0),
    catch(limited(Goal, Limit, Outer, Own, Outcome), Ball, stopped(Ball, Outer, Own, Outcome)),
    ( Outcome == true -> true ; ! ),
    Result = Outcome.

limited(Goal, Limit, Outer, Own, Outcome) :-
    (   call_cleanup(( arm(Limit, Outer, Own), user:Goal ), IsLast = true),
        '$inference_alarm'(_, Outer),
        (   IsLast == true
        ->  Outcome = !
        ;   ( Outcome = true ; arm(Limit, Outer, Own), fail )
        )
    ;   '$inference_alarm'(_, Outer),
        fail
    ).

% The margin is for the calls of this file.
arm(Limit, Outer, Own) :-
    statistics(inferences, Now),
    Due is min(Now + Limit + 8, max_tagged_integer),
    '$keep_arg'(1, Own, Due),
    ( integer(Outer), Outer < Due -> '$inference_alarm'(_, Outer) ; '$inference_alarm'(_, Due) ).

stopped(Ball, Outer, due(Due), Ball) :-
    (   Ball == inference_limit_exceeded, integer(Outer), Outer < Due
    ->  throw(Ball)
    ;   '$inference_alarm'(_, Outer),
        ( Ball == inference_limit_exceeded -> true ; throw(Ball) )
    ).
