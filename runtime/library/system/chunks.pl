:- module('$chunks', [findnsols/4, findnsols/5]).

:- meta_predicate findnsols(+, ?, 0, -), findnsols(+, ?, 0, -, ?).
:- dynamic waiting/2.

%! findnsols(+N, ?Template, :Goal, -List)
%! findnsols(+N, ?Template, :Goal, -List, ?Tail)
%  As findall/3,4, but gives N answers at a time, and the next N on backtracking.
findnsols(Size, Template, Goal, List) :- findnsols(Size, Template, Goal, List, []).

findnsols(Size, Template, Goal, List, Tail) :-
    ( nonvar(Size), Size = count(N) -> Limit = Size ; N = Size, Limit = count(N) ),
    '$expect'(natural, N, findnsols/4),
    (   N =:= 0
    ->  List = Tail
    ;   copy_term(Template-Goal, OwnTemplate-OwnGoal),
        flag('$chunks', Id, Id + 1),
        setup_call_cleanup(true, chunk(Id, Limit, OwnTemplate, OwnGoal, Chunk, Tail), retractall(waiting(Id, _))),
        List = Chunk
    ).

chunk(Id, Limit, Template, Goal, List, Tail) :-
    Held = held(0, _),
    (   setup_call_cleanup(true, Goal, Last = true),
        assertz(waiting(Id, Template)),
        arg(1, Held, Before),
        Now is Before + 1,
        '$keep_arg'(1, Held, Now),
        (   Last == true
        ->  !
        ;   arg(1, Limit, Size),
            Now >= Size,
            '$keep_arg'(1, Held, 0)
        )
    ;   true
    ),
    findall(Answer, retract(waiting(Id, Answer)), List, Tail).
