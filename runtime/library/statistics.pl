:- module(statistics, [time/1, statistics/0]).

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
