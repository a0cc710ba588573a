:- module('$expand', [expand_term/2, expand_goal/2, '$expand'/4, '$expands_marker'/2, '$translate'/2]).

%! expand_term(+Term, -Expanded)
%  Expanded is what loading Term would add: after term_expansion/2, grammar rules and goal_expansion/2.
expand_term(Term, Expanded) :-
    source_module(Module),
    expand(Module, Term, Terms),
    ( Terms = [Only] -> Expanded = Only ; Expanded = Terms ).

%! expand_goal(+Goal, -Expanded)
%  Expanded is Goal after goal_expansion/2 has been applied to it and to the goals in it.
expand_goal(Goal, Expanded) :-
    source_module(Module),
    goal(Goal, Module, [], Expanded).

source_module(Module) :- ( '$load_context'(Loading, _, _) -> Module = Loading ; Module = user ).

'$expand'(Module, Term, Names, Terms) :-
    b_setval('$expanding', Term-Names),
    expand(Module, Term, Terms).

% Only a hook that names `begin_of_file` or `end_of_file` is shown it.
'$expands_marker'(Module, Marker) :-
    hook_modules(Module, Modules),
    member(Owner, Modules),
    catch(clause(Owner:term_expansion(Pattern, _), Body), error(_, _), fail),
    contains_var(Marker, Pattern-Body).

expand(Module, Term, Terms) :-
    hook_modules(Module, Modules),
    rewrite(Modules, [Term], Rewritten),
    finish(Rewritten, Module, Terms).

hook_modules(user, [user, system]) :- !.
hook_modules(Module, [Module, user, system]).

% Each module's hook sees what the one before it made.
rewrite([], Terms, Terms).
rewrite([Module|Modules], Terms0, Terms) :-
    ( '$has_clauses'(Module, term_expansion, 2) -> rewrite_each(Terms0, Module, Terms1) ; Terms1 = Terms0 ),
    rewrite(Modules, Terms1, Terms).

rewrite_each([], _, []).
rewrite_each([Term|More], Module, Terms) :-
    (   nonvar(Term), call(Module:term_expansion, Term, New)
    ->  ( is_list(New) -> '$append'(New, Rest, Terms) ; Terms = [New|Rest] )
    ;   Terms = [Term|Rest]
    ),
    rewrite_each(More, Module, Rest).

finish([], _, []).
finish([Term|More], Module, [Final|Rest]) :-
    (   subsumes_term((_ => _), Term), current_prolog_flag(iso, true) -> Clause = Term
    ;   '$translate'(Term, [Clause])
    ),
    (   var(Clause) -> Final = Clause
    ;   Clause = (Head :- Body) -> goal(Body, Module, [], New), Final = (Head :- New)
    ;   Clause = (:- Body) -> goal(Body, Module, [], New), Final = (:- New)
    ;   Final = Clause
    ),
    finish(More, Module, Rest).

% Seen holds the goals that this one came from, so that a goal may expand to itself.
goal(Goal, _, _, Goal) :- \+ callable(Goal), !.
goal(Goal, Module, Seen, Expanded) :-
    \+ ( member(Earlier, Seen), Earlier =@= Goal ),
    hook_modules(Module, Modules),
    member(Owner, Modules),
    '$has_clauses'(Owner, goal_expansion, 2),
    call(Owner:goal_expansion, Goal, New), !,
    ( length(Seen, 500) -> throw(error(resource_error(goal_expansions), _)) ; true ),
    goal(New, Module, [Goal|Seen], Expanded).
goal(Goal, Module, Seen, Expanded) :-
    ( goal_positions(Goal, Positions) -> true ; declared_positions(Module, Goal, Positions) ), !,
    Goal =.. [Name|Arguments],
    arguments(Arguments, 1, Positions, Module, Seen, New),
    Expanded =.. [Name|New].
goal(Goal, _, _, Goal).

arguments([], _, _, _, _, []).
arguments([Argument|More], Position, Positions, Module, Seen, [New|Rest]) :-
    ( memberchk(Position, Positions) -> goal(Argument, Module, Seen, New) ; New = Argument ),
    Next is Position + 1,
    arguments(More, Next, Positions, Module, Seen, Rest).

declared_positions(Module, Goal, Positions) :-
    compound(Goal),
    Goal \= _:_,
    functor(Goal, _, Arity),
    Arity =< 255,
    '$predicate_properties'(Module, Goal, Properties),
    memberchk(meta_predicate(Kinds), Properties),
    findall(Position, arg(Position, Kinds, 0), Positions).

goal_positions((_, _), [1, 2]).
goal_positions((_ ; _), [1, 2]).
goal_positions((_ -> _), [1, 2]).
goal_positions((_ *-> _), [1, 2]).
goal_positions(\+ _, [1]).
goal_positions(call(_), [1]).
goal_positions(once(_), [1]).
goal_positions(not(_), [1]).
goal_positions(time(_), [1]).
goal_positions(with_output_to(_, _), [2]).
goal_positions(call_cleanup(_, _), [1, 2]).
goal_positions(ignore(_), [1]).
goal_positions(_ ^ _, [2]).
goal_positions(forall(_, _), [1, 2]).
goal_positions(catch(_, _, _), [1, 3]).
goal_positions(findall(_, _, _), [2]).
goal_positions(findall(_, _, _, _), [2]).
goal_positions(bagof(_, _, _), [2]).
goal_positions(setof(_, _, _), [2]).
goal_positions(aggregate_all(_, _, _), [2]).
goal_positions(setup_call_cleanup(_, _, _), [1, 2, 3]).

'$translate'(Term, [Clause]) :-
    (   var(Term) -> Clause = Term
    ;   Term = (_ --> _) -> dcg_translate_rule(Term, Clause)
    ;   Term = (Left => Body) -> single_sided(Left, Body, Clause)
    ;   Clause = Term
    ).

% Before: p(f(X), X), Guard => Body.
% After:  p(A, B) :- nonvar(A), A = f(X), B == X, Guard, !, Body.
single_sided(Left, Body, (Head :- Goal)) :-
    ( nonvar(Left), Left = (Pattern, Guard) -> true ; Pattern = Left, Guard = true ),
    '$expect'(callable, Pattern, (=>)/2),
    open_up(Pattern, Head, [], Seen, Goal, Rest),
    guard(Guard, Seen, Rest, (!, Body)).

% A guard's leading `Variable = Pattern`, for a variable of the head, is part of the match.
guard(Guard, Seen0, Goal, Rest) :-
    ( nonvar(Guard), Guard = (First, More) -> true ; First = Guard, More = true ),
    (   Guard == true
    ->  Goal = Rest
    ;   nonvar(First), First = (Variable = Pattern), nonvar(Pattern), member(Earlier, Seen0), Earlier == Variable
    ->  tests([Pattern], [Variable], Seen0, Seen, Goal, Next),
        guard(More, Seen, Next, Rest)
    ;   Goal = (Guard, Rest)
    ).

open_up(Pattern, Skeleton, Seen0, Seen, Goal, Rest) :-
    Pattern =.. [Name|Patterns],
    tests(Patterns, Arguments, Seen0, Seen, Goal, Rest),
    Skeleton =.. [Name|Arguments].

tests([], [], Seen, Seen, Goal, Goal).
tests([Pattern|Patterns], [Argument|Arguments], Seen0, Seen, Goal, Rest) :-
    (   var(Pattern), \+ ( member(Earlier, Seen0), Earlier == Pattern )
    ->  Argument = Pattern, Seen1 = [Pattern|Seen0], Goal = Next
    ;   compound(Pattern)
    ->  Goal = (nonvar(Argument), Argument = Skeleton, Inner),
        open_up(Pattern, Skeleton, Seen0, Seen1, Inner, Next)
    ;   Seen1 = Seen0, Goal = (Argument == Pattern, Next)
    ),
    tests(Patterns, Arguments, Seen1, Seen, Next, Rest).
