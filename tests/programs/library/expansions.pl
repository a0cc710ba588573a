% What packs use to rewrite programs.
:- initialization(main).

term_expansion(colour(C), _, [colour(C), shade(C)], _).
term_expansion(colour(_), never).
term_expansion(here, line(Line)) :- prolog_load_context(term_position, At), stream_position_data(line_count, At, Line).

goal_expansion(twice(X, Y), _, Y is 2 * X, _).
goal_expansion(state(V), writeln(Name-Fresh)) :- var_property(V, fresh(Fresh)), var_property(V, name(Name)).
goal_expansion(each(Goal, List), Call) :-
    variant_sha1(Goal, Hash),
    atom_concat(each_, Hash, Name),
    Call =.. [Name, List], Empty =.. [Name, []], Head =.. [Name, [X|Xs]], Next =.. [Name, Xs],
    ( current_predicate(Name/1) -> true ; compile_aux_clauses([Empty, (Head :- call(Goal, X), Next)]) ).

colour(red).
here.

twins(1) :- each(writeln, [a, b]).
twins(2) :- each(writeln, [c]), each(print, [d]), nl.

fresh(A) :- state(A), ( state(B), B = 1 ; state(B) ), \+ ( C = 1, C = 2 ), state(B), state(C).

sign(X, S), X > 0 => S = plus.
sign(f(Y, Y, a), S) => S = Y.

:- dynamic asserted/1.

rules(Head) :- forall(rule(Head, Rule), \+ \+ ( numbervars(Rule, 0, _), print(Rule), nl )).

load(Text) :- setup_call_cleanup(open_string(Text, In), load_files(generated, [stream(In)]), close(In)).
made(Goal) :- catch(findall(Goal, Goal, All), error(existence_error(procedure, _), _), All = unknown), print(All), nl.

main :-
    shade(S), line(L), twice(4, T), print(S-L-T), nl,
    forall(twins(_), true),
    once(fresh(_)),
    rules(sign(_, _)), rules(shade(_)),
    assertz(( asserted(g(Z)), Z > 1 => true )), rules(asserted(_)),
    variant_sha1(f(A, _, A), H1), variant_sha1(f(B, _, B), H2), variant_sha1(f(_, C, C), H3), variant_sha1(f('A', '_', 'A'), H4),
    ( H1 == H2, H1 \== H3, H1 \== H4 -> writeln(variants) ; true ),
    include([E]>>(arithmetic:evaluable(E)), [1 + 2, foo, max(1, pi), 1 + foo(2)], Es), print(Es), nl,
    Fact =.. [fact, _],
    load("fact(1). fact(2)."), made(Fact),
    load("fact(3)."), made(Fact),
    unload_file(generated), made(Fact).
