:- use_module(library(dcg/high_order)).

% at/N notes the module in which it is called, and succeeds.
:- meta_predicate at(:), at(:, ?), at(:, ?, ?), at(:, ?, ?, ?), at(:, ?, ?, ?, ?), at(:, ?, ?, ?, ?, ?).
:- dynamic seen_in/1.

at(Module:_) :- assertz(seen_in(Module)).
at(X, _) :- at(X).
at(X, Same, Same) :- at(X).
at(X, _, Same, Same) :- at(X).
at(X, _, _, Same, Same) :- at(X).
at(X, _, _, _, Same, Same) :- at(X).

% The goals whose goal arguments did not run in Module.
strays(Module, Goals, Strays) :- exclude(runs_in(Module), Goals, Strays).

runs_in(Module, Goal) :-
    retractall(seen_in(_)),
    \+ \+ ignore(Module:Goal),
    setof(Each, seen_in(Each), [Module]).

goals(control, [
    once(at(x)), ignore(at(x)), not(at(x)), forall(at(x), at(x)), apply(at(x), []), time(at(x)), assertion(at(x)),
    call_with_time_limit(60, at(x)), call_with_inference_limit(at(x), 100000, _), call_with_depth_limit(at(x), 9, _),
    setup_call_cleanup(at(x), at(x), at(x)), setup_call_catcher_cleanup(at(x), at(x), _, at(x)), $(at(x)),
    catch_with_backtrace(at(x), _, true), with_output_to(string(_), at(x)), with_mutex(m, at(x)),
    call_residue_vars(at(x), _), ( freeze(X, at(x)), X = 1 ), ( when(nonvar(Y), at(x)), Y = 1 ), not_exists(at(x))
]).
goals(solutions, [
    findall(_, at(x), _), findall(_, at(x), _, _), findnsols(1, _, at(x), _), bagof(_, at(x), _), setof(_, _^at(x), _),
    aggregate_all(count, at(x), _), aggregate_all(max(1), at(x), _), aggregate_all(bag(1), at(x), _),
    aggregate_all(r(count, sum(1)), at(x), _), aggregate_all(count, _, at(x), _), aggregate(count, at(x), _),
    aggregate(count, _, at(x), _), foreach(at(x), at(x)), distinct(at(x)), distinct(_, at(x)), reduced(at(x)),
    limit(1, at(x)), offset(1, at(x)), call_nth(at(x), _), order_by([asc(_)], at(x)), group_by(_, _, at(x), _)
]).
goals(closures, [
    maplist(at(x), [a]), maplist(at(x), [a], _), foldl(at(x), [a], 0, _), scanl(at(x), [a], 0, _), convlist(at(x), [a], _),
    include(at(x), [a], _), exclude(at(x), [a], _), partition(at(x), [a], _, _), predsort(at(x), [a, a], _),
    max_member(at(x), _, [a, a]), map_list_to_pairs(at(x), [a], _), call([_]>>at(x), a), call({_}/[]>>at(x)),
    ( list_to_assoc([a-1], A), map_assoc(at(x), A, _) ), ( list_to_rbtree([a-1], T), rb_fold(at(x), T, 0, _) ),
    ( list_to_rbtree([a-1], U), rb_map(U, at(x), _) ), mapargs(at(x), f(a), _), concurrent_maplist(at(x), [a]),
    mapsubterms([V, V]>>( at(x), V == a ), f(g(a)), _), foldsubterms([W, S, S]>>( at(x), W == a ), f(g(a)), 0, _)
]).
goals(grammars, [
    phrase(at(x), []), phrase(( [], { at(x) }, \+ \+ at(x) ), []), call_dcg(at(x), _, _), phrase_from_file({ at(x) }, 'contexts.pl'),
    ( open_string("", S), phrase_from_stream(at(x), S) ), phrase(sequence(at(x), [a]), _), phrase(sequence(at(x), at(x), [a, b]), _),
    phrase(sequence(at(x), at(x), at(x), at(x), [a, b]), _), phrase(optional(at(x), at(x)), _), phrase(foreach(at(x), at(x)), _)
]).
