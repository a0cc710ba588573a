% One of these is wrong, to show what a failure looks like.

:- begin_tests(town).

test(collatz, [forall(member(N-Wanted, [1-0, 6-8, 27-110])), Steps == Wanted]) :- collatz(N, 0, Steps).
test(corner, all(To == [2-1, 1-2])) :- next_to(2, 1-1, To).
test(every_place, [setup(build_town(3)), Count == 9]) :- distances(1-1, Distances), length(Distances, Count).
test(one_way, blocked('streets have no direction yet')) :- street(2-1, 1-1, _).

:- end_tests(town).
