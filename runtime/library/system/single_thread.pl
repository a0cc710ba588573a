:- module('$single_thread', [thread_self/1, with_mutex/2, set_prolog_stack/2, trim_stacks/0, notrace/0, nodebug/0]).

% What programs call to be safe among threads, or to tune SWI-Prolog, and that needs no work here.

:- meta_predicate with_mutex(+, 0).

%! thread_self(?Name)
%  Name is `main`: an engine has one thread.
thread_self(main).

%! with_mutex(+Mutex, :Goal)
%  Calls Goal once.
with_mutex(_, Goal) :- call(Goal), !.

%! set_prolog_stack(+Stack, +Setting)
%! trim_stacks
%  Accepted, to no effect: the stacks grow and shrink by themselves, within the memory limit.
set_prolog_stack(_, _).

trim_stacks.

%! notrace
%! nodebug
%  Accepted, to no effect: there is no tracer to turn off.
notrace.

nodebug.
