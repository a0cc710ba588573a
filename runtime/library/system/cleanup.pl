:- module('$cleanup', [setup_call_cleanup/3, call_cleanup/2, catch_with_backtrace/3]).

:- meta_predicate setup_call_cleanup(0, 0, 0), call_cleanup(0, 0), catch_with_backtrace(0, ?, 0).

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
%  The same as catch/3: hornc keeps no backtraces.
catch_with_backtrace(Goal, Catcher, Recovery) :- catch(Goal, Catcher, Recovery).
