:- module(statistics, [time/1, statistics/0, call_time/2, call_time/3]).

:- meta_predicate time(0).

%! time(:Goal)
%  Calls Goal, and prints on standard error the time that each answer took.
time(Goal) :-
    clock(Start),
    Since = since(Start),
    (   catch(setup_call_cleanup(true, user:Goal, Last = true), Ball, ( report(Since), throw(Ball) )),
        report(Since),
        (   Last == true
        ->  !
        ;   ( true ; clock(Again), '$keep_arg'(1, Since, Again), fail )
        )
    ;   report(Since),
        fail
    ).

clock(at(Calls, Cpu, Wall)) :- statistics(inferences, Calls), statistics(cputime, Cpu), get_time(Wall).

report(since(at(Calls0, Cpu0, Wall0))) :-
    clock(at(Calls1, Cpu1, Wall1)),
    Calls is Calls1 - Calls0,
    Cpu is Cpu1 - Cpu0,
    Wall is Wall1 - Wall0,
    Share is min(100, round(100 * Cpu / max(Wall, 1.0e-9))),
    format(user_error, "% ~D inferences, ~3f CPU in ~3f seconds (~d% CPU)~n", [Calls, Cpu, Wall, Share]).

%! statistics
%  Prints the time and the memory used on standard error.
statistics :-
    statistics(cputime, Cpu),
    statistics(memory, [Bytes, _]),
    format(user_error, "% ~3f seconds CPU time, ~D bytes in use~n", [Cpu, Bytes]).

:- meta_predicate call_time(0, -), call_time(0, -, -).

%! call_time(:Goal, -Time)
%! call_time(:Goal, -Time, -Result)
%  Time is a dict with the `cpu` and `wall` seconds and the `inferences` that an answer of Goal took. Result is `true`,
%  or `false` if Goal has no more.
call_time(Goal, Time) :- call_time(Goal, Time, Result), Result == true.

call_time(Goal, Time, Result) :-
    clock(Start),
    Since = since(Start),
    ( call_cleanup(user:Goal, Last = true), Result = true ; Result = false, Last = true ),
    Since = since(at(Calls0, Cpu0, Wall0)),
    clock(at(Calls1, Cpu1, Wall1)),
    Calls is Calls1 - Calls0, Cpu is Cpu1 - Cpu0, Wall is Wall1 - Wall0,
    dict_pairs(Time, time, [cpu-Cpu, inferences-Calls, wall-Wall]),
    ( Last == true -> ! ; ( true ; clock(Again), '$keep_arg'(1, Since, Again), fail ) ).
