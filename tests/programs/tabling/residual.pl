% What leaves an answer undefined, and what the completion settles.
:- initialization(main, main).

:- table p/0, q/0, r/1, s/0, loop/0, settled/0.
p :- tnot(q).
q :- tnot(p).
r(1) :- p.
r(2).
r(3) :- undefined.

% loop/0 is supported only by itself once s/0 is known.
s :- tnot(settled), fail.
s.
settled :- tnot(loop).
loop :- loop.
loop :- tnot(settled), tnot(s).

show(Goal) :-
    findall(Goal-Sorted, ( call_residual_program(Goal, Program), msort(Program, Sorted) ), All),
    msort(All, Answers), print(Answers), nl.

main :- maplist(show, [p, r(_), settled, loop, tnot(p), tnot(loop)]), call_delays(tnot(q), Delays), print(Delays), nl.
