:- module('$halt', [at_halt/1, abort/0, '$run_at_halt'/0]).

:- meta_predicate at_halt(0).

%! at_halt(:Goal)
%  Has Goal called when the program ends. An engine in a Rust or C host never calls it.
at_halt(Qualified) :-
    strip_module(Qualified, Module, Goal),
    Hook = system:'$at_halt'(Module:Goal),
    % Directives run in the order of the text, and other goals newest first.
    ( '$load_context'(_, _, _) -> assertz(Hook) ; asserta(Hook) ).

'$run_at_halt' :-
    forall(retract(system:'$at_halt'(Goal)),
           (   catch(user:Goal, Ball, print_message(warning, unhandled_exception(Ball)))
           ->  true
           ;   print_message(warning, goal_failed(Goal, at_halt))
           )).

%! abort
%  Throws `'$aborted'`.
abort :- throw('$aborted').
