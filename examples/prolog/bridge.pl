% A puzzle. Four people must cross a bridge at night with one torch. The bridge holds two, and a
% pair walks at the pace of the slower. What is the quickest way across?
%
% The search deepens its bound a minute at a time, so the first plan that it finds is the best.

:- initialization(main).

pace(ada, 1).
pace(ben, 2).
pace(cy, 5).
pace(dot, 10).

%! cross(+Near:list, +Far:list, +Minutes:integer, -Plan:list) is nondet.
%  Plan takes everyone on the Near side, where the torch is, over within Minutes.
cross(Near, Far, Minutes, [over(A, B)|Plan]) :-
    select(A, Near, Others),
    select(B, Others, Staying),
    A @< B,
    walk([A, B], Minutes, Left),
    (   Staying == []
    ->  Plan = []
    ;   select(Guide, [A, B|Far], Arrived),
        walk([Guide], Left, Later),
        Plan = [back(Guide)|Rest],
        cross([Guide|Staying], Arrived, Later, Rest)
    ).

walk(Party, Minutes, Left) :-
    maplist(pace, Party, Paces),
    max_list(Paces, Slowest),
    Left is Minutes - Slowest,
    Left >= 0.

quickest(Minutes, Plan) :-
    findall(Person, pace(Person, _), Everyone),
    between(1, inf, Minutes),
    cross(Everyone, [], Minutes, Plan),
    !.

tell_step(over(A, B)) :- format("~w and ~w cross~n", [A, B]).
tell_step(back(Guide)) :- format("~w returns~n", [Guide]).

main :-
    quickest(Minutes, Plan),
    maplist(tell_step, Plan),
    format("~d minutes~n", [Minutes]).
