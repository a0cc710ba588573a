:- module('$fd_search', ['$fd_label'/1, '$fd_labeling'/2]).

% The solver gives each step. It takes over the rest of the search as soon as it can copy the constraints.
%
% A goal is [] for every solution, or best(Cost, Bound) for those whose Cost is below Bound, which falls as they
% are found.

'$fd_label'(Xs) :- '$fd_begin'(Xs), search(Xs, [], []).

'$fd_labeling'(Options, Xs) :-
    '$fd_expect'(list, Options),
    '$fd_begin'(Xs),
    options(Options, Options, [], Chosen, Costs),
    pairs_values(Chosen, Strategy),
    ( Costs == [] -> solve(Xs, Strategy, []) ; best_first(Costs, Xs, Strategy) ).

options([], _, Chosen, Chosen, []).
options([Option|Options], All, Earlier, Chosen, Costs) :-
    '$fd_expect'(nonvar, Option),
    (   cost(Option, Expression)
    ->  '$fd_compare'(#=, Cost, Expression), Costs = [Cost|Others], options(Options, All, Earlier, Chosen, Others)
    ;   group(Option, Group)
    ->  (   memberchk(Group-Option, Earlier) -> domain_error(nonrepeating_labeling_options, All)
        ;   memberchk(Group-_, Earlier) -> domain_error(consistent_labeling_options, All)
        ;   options(Options, All, [Group-Option|Earlier], Chosen, Costs)
        )
    ;   domain_error(labeling_option, Option)
    ).

cost(min(Expression), Expression).
cost(max(Expression), -Expression).

group(leftmost, variable).
group(ff, variable).
group(ffc, variable).
group(min, variable).
group(max, variable).
group(random_variable(Seed), variable) :- set_random(seed(Seed)).
group(up, order).
group(down, order).
group(random_value(Seed), order) :- set_random(seed(Seed)).
group(step, branching).
group(enum, branching).
group(bisect, branching).
group(upto_ground, end).

best_first([], Xs, Strategy) :- solve(Xs, Strategy, []).
best_first([Cost|Costs], Xs, Strategy) :-
    Goal = best(Cost, sup),
    \+ ( solve(Xs, Strategy, Goal), '$fd_expect'(integer, Cost), '$keep_arg'(2, Goal, Cost), fail ),
    arg(2, Goal, Least),
    integer(Least),
    (   Cost = Least, best_first(Costs, Xs, Strategy)
    ;   '$fd_compare'(#>, Cost, Least), best_first([Cost|Costs], Xs, Strategy)
    ).

solve(Xs, Strategy, Goal) :-
    ( memberchk(random_variable(_), Strategy) -> random_permutation(Xs, Ordered) ; Ordered = Xs ),
    ( memberchk(random_value(_), Strategy) -> at_random(Ordered, Strategy, Goal) ; search(Ordered, Strategy, Goal) ).

search(Xs, Strategy, Goal) :-
    improving(Goal, Cost),
    '$fd_step'(Xs, Strategy, Cost, Step),
    step(Step, Strategy, Goal).

improving([], []).
improving(best(Cost, Bound), Cost) :- ( Bound == sup -> true ; '$fd_compare'(#<, Cost, Bound) ).

step(done, _, _).
step(search(Handle, Terms), _, Goal) :- '$call_cleanup'(solutions(Handle, Terms, Goal), '$fd_close'(Handle)).
step(divide(X, Division, Xs), Strategy, Goal) :-
    (   memberchk(enum, Strategy) -> ( memberchk(down, Strategy) -> search([X], [down], Goal) ; search([X], [], Goal) )
    ;   memberchk(down, Strategy) -> ( '$fd_compare'(#>, X, Division) ; '$fd_compare'(#=<, X, Division) )
    ;   ( '$fd_compare'(#=<, X, Division) ; '$fd_compare'(#>, X, Division) )
    ),
    search(Xs, Strategy, Goal).

solutions(Handle, Terms, Goal) :-
    repeat,
    ( Goal = best(_, Bound) -> true ; Bound = sup ),
    '$fd_advance'(Handle, Terms, Bound, Status),
    (   Status == 3 -> true
    ;   Status \== 1, !, Status == 2
    ).

at_random(Xs, Strategy, Goal) :-
    improving(Goal, _),
    (   '$fd_choose'(Xs, Strategy, X)
    ->  '$fd_bounds'(X, _, _, Size, _),
        Skipped is random(Size),
        '$fd_domain'(X, Ends),
        value_after(Ends, Skipped, Value),
        ( X = Value ; '$fd_compare'(#\=, X, Value) ),
        at_random(Xs, Strategy, Goal)
    ;   true
    ).

value_after([Low, High|Ends], Skipped, Value) :-
    (   Low + Skipped =< High -> Value is Low + Skipped
    ;   Rest is Skipped - (High - Low + 1), value_after(Ends, Rest, Value)
    ).
