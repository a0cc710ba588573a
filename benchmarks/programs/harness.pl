% Runs benchmark/1 as often as rounds/1 says, and prints its answer.

:- initialization(run).

run :-
    rounds(Rounds),
    (   count_down(Rounds), once(benchmark(_)), fail
    ;   benchmark(Answer), write(Answer), nl
    ),
    halt.

count_down(_).
count_down(N) :- N > 1, M is N - 1, count_down(M).

range(Low, High, []) :- Low > High, !.
range(Low, High, [Low|Rest]) :- Next is Low + 1, range(Next, High, Rest).
