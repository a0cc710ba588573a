:- module('$single_thread', [
    thread_self/1, with_mutex/2, set_prolog_stack/2, trim_stacks/0, concurrent_maplist/2,
    concurrent_maplist/3, concurrent_maplist/4, concurrent_forall/2, garbage_collect_clauses/0, set_prolog_gc_thread/1,
    compile_predicates/1, concurrent/3, concurrent_forall/3
]).

% What programs call to be safe among threads, or to tune SWI-Prolog, and that needs no work here.

:- meta_predicate with_mutex(+, 0), concurrent_maplist(1, ?), concurrent_maplist(2, ?, ?),
    concurrent_maplist(3, ?, ?, ?), concurrent_forall(0, 0).

%! thread_self(?Name)
%  Name is `main`: an engine has one thread.
thread_self(main).

%! with_mutex(+Mutex, :Goal)
%  Calls Goal once.
with_mutex(_, Goal) :- call(Goal), !.

%! concurrent_maplist(:Goal, ?As)
%! concurrent_maplist(:Goal, ?As, ?Bs)
%! concurrent_maplist(:Goal, ?As, ?Bs, ?Cs)
%! concurrent_forall(:Condition, :Action)
%  Make the calls one after another, each once.
concurrent_maplist(Goal, As) :- maplist(first(Goal), As).
concurrent_maplist(Goal, As, Bs) :- maplist(first(Goal), As, Bs).
concurrent_maplist(Goal, As, Bs, Cs) :- maplist(first(Goal), As, Bs, Cs).

first(Goal, A) :- call(Goal, A), !.
first(Goal, A, B) :- call(Goal, A, B), !.
first(Goal, A, B, C) :- call(Goal, A, B, C), !.

concurrent_forall(Condition, Action) :- forall(Condition, Action).

%! set_prolog_stack(+Stack, +Setting)
%! trim_stacks
%! garbage_collect_clauses
%  Accepted, to no effect: the stacks grow and shrink by themselves, within the memory limit.
set_prolog_stack(_, _).

trim_stacks.

garbage_collect_clauses.

%! set_prolog_gc_thread(+Status)
%! compile_predicates(+Indicators)
%  Accepted, to no effect: the predicates stay dynamic.
set_prolog_gc_thread(_).

compile_predicates(_).

:- meta_predicate concurrent(+, :, +), concurrent_forall(0, 0, +).

%! concurrent(+Count, :Goals, +Options)
%! concurrent_forall(:Condition, :Action, +Options)
%  Call the goals one after another, each once.
concurrent(Count, Qualified, _) :-
    must_be(positive_integer, Count),
    strip_module(Qualified, Module, Goals),
    must_be(list, Goals),
    maplist(once_in(Module), Goals).

once_in(Module, Goal) :- call(Module:Goal), !.

concurrent_forall(Condition, Action, _) :- forall(Condition, Action).
