:- module('$limits', [call_with_depth_limit/3, call_with_inference_limit/3, '$call_within'/2]).

:- meta_predicate call_with_depth_limit(0, +, -), call_with_inference_limit(0, +, -).

%! call_with_depth_limit(:Goal, +Limit, -Result)
%  Calls Goal, failing each call nested deeper than Limit. Result is the depth reached, or at last `depth_limit_exceeded`.
call_with_depth_limit(Goal, Limit, Result) :-
    '$expect'(integer, Limit, call_with_depth_limit/3),
    Levels is max(0, min(Limit, 1_000_000_000_000)) - 1,
    '$least_levels'(Before, Levels),
    Outer = outer(Before),
    (   catch('$counted'(Levels, Goal), Ball, ( restore(Outer, _), throw(Ball) )),
        restore(Outer, Least),
        (   Result is Levels + 1 - Least
        ;   '$least_levels'(Since, Levels),
            '$keep_arg'(1, Outer, Since),
            fail
        )
    ;   restore(Outer, Least),
        Least < 0,
        Result = depth_limit_exceeded
    ).

restore(Outer, Least) :-
    arg(1, Outer, Before),
    '$least_levels'(Least, Before).

within(Levels, Goal) :- '$counted'(Levels, Goal).

% The interpreter hands a library's meta-predicate to this. A limit of its own replaces the outer one.
'$call_within'(Levels, Module:Goal) :-
    Goal =.. [Name|Arguments],
    (   Name == call
    ->  Arguments = [Closure|Extra],
        closure_within(Levels, user:Closure, Extra)
    ;   Name \== call_with_depth_limit,
        predicate_property(Module:Goal, meta_predicate(Declared))
    ->  Declared =.. [_|Kinds],
        Below is Levels - 1,
        maplist(argument(Below), Kinds, Arguments, New),
        Counted =.. [Name|New],
        call(user:Module:Counted)
    ;   call(Module:Goal)
    ).

argument(Levels, Kind, Argument, New) :-
    (   Kind == (^), nonvar(Argument), strip_module(user:Argument, Module, Inner), nonvar(Inner), Inner = Free^Goal
    ->  New = Free^Rest,
        argument(Levels, Kind, Module:Goal, Rest)
    ;   ( Kind == (^) ; integer(Kind), Kind =< 5 )
    ->  New = '$limits':within(Levels, user:Argument)
    ;   Kind == (//)
    ->  New = '$limits':parse_within(Levels, user:Argument)
    ;   New = Argument
    ).

within(Levels, Closure, A) :- closure_within(Levels, Closure, [A]).
within(Levels, Closure, A, B) :- closure_within(Levels, Closure, [A, B]).
within(Levels, Closure, A, B, C) :- closure_within(Levels, Closure, [A, B, C]).
within(Levels, Closure, A, B, C, D) :- closure_within(Levels, Closure, [A, B, C, D]).
within(Levels, Closure, A, B, C, D, E) :- closure_within(Levels, Closure, [A, B, C, D, E]).

closure_within(Levels, Qualified, Extra) :-
    strip_module(Qualified, Module, Closure),
    '$expect'(callable, Closure, call/1),
    extend_goal(Closure, Extra, Goal),
    '$counted'(Levels, Module:Goal).

parse_within(Levels, Qualified, Before, After) :-
    strip_module(Qualified, Module, Body),
    '$expect'(callable, Body, phrase/3),
    dcg_translate_rule((start --> Body), (start(From, To) :- Goal)),
    From = Before,
    To = After,
    '$counted'(Levels, Module:Goal).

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
