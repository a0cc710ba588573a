:- module('$cleanup', [
    setup_call_cleanup/3, call_cleanup/2, catch_with_backtrace/3, setup_call_catcher_cleanup/4, call_cleanup/3,
    ($)/1, ($)/0, undo/1, sig_atomic/1
]).

:- meta_predicate setup_call_cleanup(0, 0, 0), call_cleanup(0, 0), catch_with_backtrace(0, ?, 0),
    setup_call_catcher_cleanup(0, 0, ?, 0), call_cleanup(0, ?, 0), $(0), undo(0), sig_atomic(0).

%! setup_call_cleanup(:Setup, :Goal, :Cleanup)
%  Runs Setup once, then Goal, and Cleanup as soon as Goal can give no more answers, for whatever reason.
setup_call_cleanup(Setup, Goal, Cleanup) :-
    call(Setup), !,
    call_cleanup(Goal, Cleanup).

%! call_cleanup(:Goal, :Cleanup)
%  The same, with nothing to set up.
call_cleanup(Goal, Cleanup) :-
    strip_module(Cleanup, _, Plain),
    (   callable(Plain) -> '$call_cleanup'(Goal, Cleanup)
    ;   var(Plain) -> throw(error(instantiation_error, context(setup_call_cleanup/3, _)))
    ;   throw(error(type_error(callable, Plain), context(setup_call_cleanup/3, _)))
    ).

%! catch_with_backtrace(:Goal, ?Catcher, :Recovery)
%  As catch/3. In debug mode, an error's context becomes `context(prolog_stack(Backtrace), Words)`, which its message shows.
catch_with_backtrace(Goal, Catcher, Recovery) :-
    (   '$debugger'(is_debugging)
    ->  catch(Goal, Ball, recover(Ball, Catcher, Recovery))
    ;   catch(Goal, Catcher, Recovery)
    ).

recover(Ball, Catcher, Recovery) :-
    (   Ball = error(Formal, Context), '$debugger'(raised(Lines)), Lines \== [],
        \+ subsumes_term(context(prolog_stack(_), _), Context),
        \+ \+ Context = context(_, _),
        ( var(Context) -> true ; arg(2, Context, Words) ),
        Catcher = error(Formal, context(prolog_stack(Lines), Words))
    ->  user:Recovery
    ;   Catcher = Ball
    ->  user:Recovery
    ;   throw(Ball)
    ).

%! setup_call_catcher_cleanup(:Setup, :Goal, ?Catcher, :Cleanup)
%! call_cleanup(:Goal, ?Catcher, :Cleanup)
%  Runs Cleanup only if Catcher unifies with the reason: `exit`, `fail`, `exception(Ball)`, `!`, or
%  `external_exception(Ball)` for an exception that comes after an answer.
setup_call_catcher_cleanup(Setup, Goal, Catcher, Cleanup) :-
    call(Setup), !,
    call_cleanup(Goal, Catcher, Cleanup).

call_cleanup(Goal, Catcher, Cleanup) :-
    Reason = reason(fail),
    call_cleanup(watched(Goal, Reason), '$unwinding'(Ball, finish(Reason, Catcher, Cleanup))).

% The machine binds the ball if an exception is what runs this cleanup.
'$unwinding'(Ball, finish(reason(Noted), Catcher, Cleanup)) :-
    ( Noted == !, nonvar(Ball) -> Reason = external_exception(Ball) ; Reason = Noted ),
    ( Reason = Catcher -> user:Cleanup ; true ).

watched(Goal, Reason) :-
    catch(call_cleanup(user:Goal, IsLast = true), Ball, ( '$keep_arg'(1, Reason, exception(Ball)), throw(Ball) )),
    ( IsLast == true -> '$set_arg'(1, Reason, exit) ; '$keep_arg'(1, Reason, !), ( true ; '$keep_arg'(1, Reason, fail), fail ) ).

%! $(:Goal)
%  Goal must succeed and leave no choice point, or else this raises a `determinism_error`.
$(Goal) :- strip_module(Goal, _, Plain), '$determinate'(Goal, Plain, goal).

%! $
%  In a clause of a file, cuts, and has the goals after it succeed and leave no choice point, as for `$/1`.
($) :- throw(error(permission_error(call, procedure, ($)/0), context(_, 'it can stand only in a clause that is loaded'))).

%! undo(:Goal)
%  Has a copy of Goal called when backtracking or an exception comes back past this call, even after a cut.
undo(Goal) :- strip_module(Goal, _, Plain), '$expect'(callable, Plain, undo/1), duplicate_term(Goal, Copy), '$undo'(Copy).

%! sig_atomic(:Goal)
%  The same as once/1: there are no signals.
sig_atomic(Goal) :- call(Goal), !.
