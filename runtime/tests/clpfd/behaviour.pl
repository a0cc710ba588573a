% Each fact of holds/1 is a goal that must succeed.
:- use_module(library(clpfd)).

all_hold :- \+ ( holds(Goal), \+ catch(Goal, Ball, ( print(Ball), nl, fail )), print(failed(Goal)), nl ).

raises(Goal, Formal) :- catch(( Goal, fail ), error(Found, _), true), subsumes_term(Formal, Found).
answers(Template, Goal, Expected) :- findall(Template, Goal, Found), Found == Expected.

left(Term, Expected) :-
    copy_term(Term, Copy, Goals),
    maplist([clpfd:G, G]>>true, Goals, Plain),
    copy_term_nat(Term-Expected, Wanted),
    Copy-Plain =@= Wanted.

% Propagation
holds(( X in 1..3 \/ 10..12, Y #= X + 100, fd_dom(Y, 101..103 \/ 110..112) )).
holds(( X * Y #= 12, X #> 0, fd_dom(Y, 1..12) )).
holds(( 2^X #= 1024, X == 10 )).
holds(( X^3 #= -27, X == -3 )).
holds(( X mod 3 #= 1, X in 0..20, fd_dom(X, 1..19) )).
holds(( X #= 1 #\/ X #= 5, fd_dom(X, 1 \/ 5) )).
holds(( X #= Y + Z, X = Y, Z == 0 )).
holds(( X #= Y * Z, Z = 1, X == Y )).
holds(\+ ( X #\= Y, X = Y )).
holds(\+ 2 * _ + 4 * _ #= 7).
holds(( X #> Y, Y #> X, X #> 0 )).
holds(( X #= Y * Y, Y #= X * X, X #> 1 )).
holds(( [X, Y] ins 1 \/ 1000, Z in 1..1000, all_distinct([X, Y, Z]), fd_dom(Z, 2..999) )).
holds(( [X, Y] ins 1 \/ 3, Z in 1..3, all_distinct([X, Y, Z]), Z == 2 )).
holds(( [X, Y] ins 1..2, global_cardinality([X, Y, Z], [1-1, 2-1, 3-_]), Z == 3 )).
holds(( X #= 9223372036854775807 + Y, Y = 1, X == 9223372036854775808 )).
holds(( [X, Y] ins 0..4000000000, X * Y #= Z, labeling([down], [X, Y]), Z == 16000000000000000000 )).
holds(( numlist(1, 20000, Ns), foldl([N, S, N - S]>>true, Ns, X, Deep), Deep #= 0, X == -10000 )).

% Copies are independent, and outlive backtracking.
holds(( X in 1..5, copy_term(X, Y), Y #> 3, fd_dom(X, 1..5), fd_dom(Y, 4..5) )).
holds(( findall(X-Y, ( X in 1..5, Y #= X + 1 ), [A-B]), A = 2, B == 3 )).
holds(( catch(( X in 1..5, Y #= 2 * X, throw(X-Y) ), A-B, true), B = 6, A == 3 )).
holds(( \+ \+ ( X #> 3, nb_setval(kept, X) ), nb_getval(kept, Y), \+ Y = 3 )).
holds(( [X, Y] ins 1..3, X #< Y, garbage_collect, answers(X-Y, ( label([X, Y]), garbage_collect ), [1-2, 1-3, 2-3]) )).
holds(( X in 1..3, freeze(X, Y = woken), X #> 2, Y == woken )).
holds(( freeze(Y, Z = woken), X in 1..3, X = Y, \+ Y = 4, Y #< 2, Z == woken )).
holds(( call_residue_vars(( X in 1..3, Y = X ), [Z]), Z == Y )).

% Residual goals
holds(( X #= Y + 2, left(X-Y, [Y + 2 #= X]) )).
holds(( X #< Y, left(X-Y, [X #=< Y + -1]) )).
holds(( X #= Y + Z, Z = 0, left(X, [X in inf..sup]), X == Y )).
holds(( X in 1..3, Y in 5..9, X #< Y, left(X-Y, [X in 1..3, Y in 5..9]) )).
holds(( B #<==> X in 1..3, left(B-X, [B in 0..1, X in 1..3 #<==> B]) )).

% The order of answers is SWI-Prolog's.
holds(answers(X-Y, ( X in 1..3, Y in 0..2, labeling([min], [X, Y]) ), [1-0, 2-0, 3-0, 1-1, 1-2, 2-1, 3-1, 2-2, 3-2])).
holds(answers(X-Y, ( X in 1..3, Y in 1..2, labeling([max(X + Y)], [X, Y]) ), [3-2, 2-2, 3-1, 1-2, 2-1, 1-1])).
holds(answers(X-Y, ( [X, Y] ins 1..2, Y #\= _, labeling([ffc], [X, Y]) ), [1-1, 2-1, 1-2, 2-2])).
holds(( [X, Y] ins 1..2, call_cleanup(label([X, Y]), Done = true), X-Y == 2-2, Done == true )).
holds(( [X, Y] ins 1..9, findall(X-Y, labeling([random_value(1), random_variable(1)], [X, Y]), All), sort(All, Set), length(Set, 81) )).

% Sets
holds(( list_to_fdset([3, 1, 2, 7], S), fdset_parts(S, 1, 3, R), fdset_singleton(R, 7), fdset_size(S, 4) )).
holds(( range_to_fdset(1..3 \/ 5, S), fdset_complement(S, C), fdset_to_range(C, inf..0 \/ 4 \/ 6..sup), fdset_disjoint(S, C) )).
holds(( fdset_interval(A, 1, 5), fdset_del_element(A, 3, B), fdset_subset(B, A), fdset_to_list(B, [1, 2, 4, 5]) )).

% Errors
holds(raises(_ #= a, domain_error(clpfd_expression, a))).
holds(raises(_ #= 7 / 2, domain_error(clpfd_expression, 7 / 2))).
holds(( X = X + 1, raises(_ #= X, domain_error(clpfd_expression, _)) )).
holds(raises(_ in 1..a, domain_error(clpfd_domain, 1..a))).
holds(raises([_|_] ins 1..3, instantiation_error)).
holds(raises(( X in 1..3, X = a ), type_error(integer, a))).
holds(raises(( X #> 0, label([X]) ), instantiation_error)).
holds(raises(labeling([ff, ffc], []), domain_error(consistent_labeling_options, _))).
holds(raises(( X in 1..3, labeling([min(_)], [X]) ), instantiation_error)).
holds(raises(_ #<==> foo, domain_error(clpfd_reifiable_expression, foo))).
holds(raises(sum([_], foo, 1), domain_error(scalar_product_relation, foo))).
holds(raises(_ #= 3^(10^12), resource_error(_))).
holds(raises(( put_attr(X, clpfd, fd(1, 3, [], 0, [p(_, 7, [X], [])], [], [])), X = 1 ), type_error(propagator, _))).

% Long work, for the tests of limits.
endless(on_the_heap) :- [X, Y] ins 0..1000000000000000, X #> Y, Y #> X.
endless(in_a_search) :- [X, Y] ins 0..1000000000000000, B #==> X #> Y, B #==> Y #> X, labeling([down], [B, X, Y]).
endless(among_choices) :- length(Xs, 20), Xs ins 1..19, all_different(Xs), label(Xs).

% Makes constrained variables and searches that soon die, beside a variable that lives on.
churn(Count) :- Kept #> 0, churn(Count, Kept).

churn(0, _) :- !.
churn(Count, Kept) :-
    [X, Y] ins 1..9, X #< Y, X #=< Kept,
    once(label([X, Y])),
    [A, B] ins 1..9, once(label([A, B])),
    Next is Count - 1,
    churn(Next, Kept).
