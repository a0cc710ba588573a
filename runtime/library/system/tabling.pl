:- module('$tabling', ['$tabled'/1, '$tabled'/3]).

% The first call of a variant runs its clauses to the end, storing the answers. A call of a variant
% that is still being evaluated reads the answers so far. When the oldest of a set of tables that
% depend on each other is done, it runs again those that have missed an answer, until none has.
% The tables and their bookkeeping are in src/tables/.

:- meta_predicate '$tabled'(0), '$tabled'(?, :, 0).

'$tabled'(Goal) :- solve(Goal, 0).

% Values are the fresh variables of Goal's moded arguments.
'$tabled'(Values, Modes, Goal) :-
    length(Values, Count),
    solve('$moded'(Values, Modes, Goal), Count).

solve(Call, Outputs) :-
    '$table_enter'(Call, Outputs, Template, Status),
    answers(Status, Call, Template).

answers(true, _, _).
answers(new(Depth), Call, Template) :-
    catch(evaluate(Call, Table, Template), Ball, ( '$table_abandon'(Depth), throw(Ball) )),
    '$table_status'(Table, Template, Status),
    answers(Status, Call, Template).
answers(few(Answers), _, Template) :- member(Template, Answers).
answers(incomplete(Table), _, Template) :- answer_from(Table, 0, Template).
answers(complete(Table), _, Template) :-
    % Held, the table outlives abolish_all_tables/0.
    setup_call_cleanup('$table_hold'(Table), answer_from(Table, 0, Template), '$table_release'(Table)).

answer_from(Table, From, Template) :-
    '$table_answers'(Table, From, Answers, Next),
    (   Next == []
    ->  member(Template, Answers)
    ;   ( member(Template, Answers) ; answer_from(Table, Next, Template) )
    ).

evaluate(Call, Table, Template) :-
    '$table_begin'(Table),
    run(Call, Table, Template),
    repeat,
    (   '$table_next_run'(Table, Stale, StaleCall, StaleTemplate)
    ->  run(StaleCall, Stale, StaleTemplate),
        fail
    ;   !
    ).

run(Call, Table, Template) :-
    (   Call = '$moded'(Values, Modes, Goal)
    ->  call(Goal),
        '$table_combine'(Table, Template, Modes, Values),
        fail
    ;   call(Call),
        '$table_add'(Table, Template),
        !
    ).
run(_, _, _).
