% Takes the place of common.pl in GNU Prolog's examples. Only the last round prints its answer.

% The process is timed from outside, and the output must not vary.
get_cpu_time(0).

timed_run(0) :- !, benchmark(true).
timed_run(Rounds) :- \+ \+ benchmark(false), Left is Rounds - 1, timed_run(Left).

:- initialization((timed_rounds(Rounds), timed_run(Rounds), halt)).
