:- module('$tabling', ['$tabled'/1, '$tabled'/3]).

% The first call of a variant runs its clauses to the end, storing the answers. A call of a variant
% that is still being evaluated reads the answers so far. When the oldest of a set of tables that
% depend on each other is done, it runs again those that have missed an answer, until none has.
% The tables and their bookkeeping are in src/tables/.

:- meta_predicate '$tabled'(0), '$tabled'(?, :, 0).

'$tabled'(Goal) :- solve(Goal, []).

% Values are the fresh variables of Goal's moded arguments.
'$tabled'(Values, Modes, Goal) :- solve(Goal, Values-Modes).

solve(Goal, Moded) :-
    '$table_enter'(Moded, Goal, Template, Status),
    (   Status = new(Depth)
    ->  catch(evaluate(Goal, Moded, Table, Template), Ball, ( '$table_abandon'(Depth), throw(Ball) )),
        '$table_status'(Table, Template, Reached),
        answers(Reached, Template)
    ;   answers(Status, Template)
    ).

answers(true, _).
answers(few(Answers), Template) :- member(Template, Answers).
answers(incomplete(Table), Template) :- answer_from(Table, 0, Template).
answers(complete(Table), Template) :-
    % Held, the table outlives abolish_all_tables/0.
    setup_call_cleanup('$table_hold'(Table), answer_from(Table, 0, Template), '$table_release'(Table)).

answer_from(Table, From, Template) :-
    '$table_answers'(Table, From, Answers, Next),
    (   Next == []
    ->  member(Template, Answers)
    ;   ( member(Template, Answers) ; answer_from(Table, Next, Template) )
    ).

evaluate(Goal, Moded, Table, Template) :-
    '$table_begin'(Table),
    run(Goal, Moded, Table, Template),
    settle(Table).

settle(Leader) :-
    repeat,
    (   '$table_next_run'(Leader, Table, Moded, Goal, Template)
    ->  run(Goal, Moded, Table, Template),
        fail
    ;   !
    ).

run(Goal, Moded, Table, Template) :-
    call(Goal),
    (   Moded = Values-Modes
    ->  '$table_combine'(Table, Template, Modes, Values),
        fail
    ;   '$table_add'(Table, Template)
    ),
    !.
run(_, _, _, _).
