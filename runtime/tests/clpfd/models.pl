% Random small models, each solved by the library and by trying every assignment.
:- use_module(library(clpfd)).

% Succeeds if the models of these seeds all agree, and prints each that does not.
models_agree(First, Last) :- \+ ( between(First, Last, Seed), \+ agrees(Seed) ).

agrees(Seed) :-
    set_random(seed(Seed)),
    random_between(2, 4, Count),
    length(Xs, Count),
    random_member(Scale, [small, small, small, small, hundreds, millions, words, big]),
    maplist(values(Scale), Xs, Values),
    random_between(1, 3, Size),
    length(Goals, Size),
    maplist(constraint(Scale, Xs), Goals),
    findall(Xs, ( maplist(member, Xs, Values), maplist(is_true, Goals) ), Expected),
    forall(way(Scale, Way), solves(Way, Seed, Xs, Values, Goals, Expected)).

solves(Way, Seed, Xs, Values, Goals, Expected) :-
    catch(findall(Xs, solution(Way, Xs, Values, Goals), All), Error, All = [Error]),
    ( is_in_order(Way) -> Found = All ; msort(All, Found) ),
    ( Found == Expected -> true ; print(differs(Seed, Way, Xs, Values, Goals, Expected, Found)), nl, fail ).

% With no domains yet, large constants can make bounds creep for a very long time.
way(Scale, Way) :- memberchk(Scale, [small, hundreds]), member(Way, [late_domains, unify, residual]).
way(_, Way) :- member(Way, [label, unify_all, shared, copy, part, alias, best]).
way(_, options([Variable, Order, Branching])) :-
    random_member(Variable, [leftmost, ff, ffc, min, max]),
    random_member(Order, [up, down]),
    random_member(Branching, [step, enum, bisect]).

is_in_order(Way) :- Way \= options(_), Way \== best, Way \== alias.

solution(label, Xs, Values, Goals) :- posted(Xs, Values, Goals), label(Xs).
solution(late_domains, Xs, Values, Goals) :- maplist(call, Goals), maplist(among, Xs, Values), label(Xs).
solution(unify, Xs, Values, Goals) :- maplist(call, Goals), maplist(member, Xs, Values).
solution(unify_all, Xs, Values, Goals) :- posted(Xs, Values, Goals), maplist(member, Ys, Values), Xs = Ys.
solution(shared, Xs, Values, Goals) :- maplist(dif(none), Xs), posted(Xs, Values, Goals), label(Xs).
solution(copy, Xs, Values, Goals) :- findall(Xs, posted(Xs, Values, Goals), [Xs]), label(Xs).
solution(residual, Xs, Values, Goals) :-
    findall(Ys-Left, ( posted(Xs, Values, Goals), copy_term(Xs, Ys, Left) ), [Xs-Left]),
    maplist(call, Left),
    label(Xs).
solution(part, [X, Y|Xs], Values, Goals) :- posted([X, Y|Xs], Values, Goals), label([X, Y]), maplist(indomain, Xs).
solution(alias, [X, Y|Xs], Values, Goals) :- posted([X, Y|Xs], Values, Goals), ( X = Y ; X #\= Y ), label([X, Y|Xs]).
solution(best, [X, Y|Xs], Values, Goals) :-
    posted([X, Y|Xs], Values, Goals),
    findall([X, Y|Xs], labeling([max(X + Y), min(Y)], [X, Y|Xs]), All),
    findall(Cost-B, ( member([A, B|_], All), Cost is -(A + B) ), Costs),
    msort(Costs, Costs),
    member([X, Y|Xs], All).
% A native search and one in Prolog prune alike, unless the second unifies two variables.
solution(options(Options), Xs, Values, Goals) :-
    posted(Xs, Values, Goals),
    findall(Xs, labeling(Options, Xs), All),
    findall(Xs, ( maplist(dif(none), Xs), labeling(Options, Xs) ), Stepped),
    ( All == Stepped -> true ; throw(other_order(Stepped)) ),
    member(Xs, All).

posted(Xs, Values, Goals) :- maplist(among, Xs, Values), maplist(call, Goals).

among(X, Values) :- list_to_fdset(Values, Set), X in_set Set.

% Making models

values(Scale, _, Values) :- random_between(1, 6, Count), some(Count, number(Scale), All), sort(All, Values).

some(Count, Make, Items) :- length(Items, Count), maplist(Make, Items).
some(Least, Most, Make, Items) :- random_between(Least, Most, Count), some(Count, Make, Items).

number(Scale, N) :-
    random_between(-2, 4, Near),
    random_member(Far, [0, 0, 1, -1]),
    memberchk(Scale-Unit, [small-0, hundreds-70, millions-1000000, words-(2^59), big-(2^64)]),
    N is Near + Far * Unit.

leaf(Scale, Xs, Leaf) :- ( maybe(0.8) -> random_member(Leaf, Xs) ; number(Scale, Leaf) ).

expression(Scale, Xs, Depth, Expression) :-
    (   ( Depth =:= 0 ; maybe(0.3) )
    ->  leaf(Scale, Xs, Expression)
    ;   Lower is Depth - 1,
        expression(Scale, Xs, Lower, A),
        expression(Scale, Xs, Lower, B),
        random_between(-3, 4, N),
        random_member(X, Xs),
        ( Scale == small -> Small = X ; Small = max(-3, min(X, 5)) ),
        random_member(Expression, [
            A + B, A + B, A - B, A - B, N * A, A * B, -A, A // B, A div B, A mod B, A rem B, A // N, A mod N, A rem N,
            A div N, A rdiv B, A ^ N, A ^ Small, abs(A), abs(A - B), min(A, B), max(A, B), A /\ B, A \/ B, A xor B, \ A,
            A << Small, A >> Small, A << N, A >> N, msb(abs(?(X)) + 1), lsb(abs(X) + 1), popcount(abs(X))
        ])
    ).

relation(Relation) :- random_member(Relation, [#=, #=, #\=, #<, #=<, #>, #>=]).

comparison(Scale, Xs, Goal) :-
    random_between(1, 2, Depth),
    expression(Scale, Xs, Depth, Left),
    expression(Scale, Xs, 1, Right),
    relation(Relation),
    Goal =.. [Relation, Left, Right].

formula(Scale, Xs, Depth, Formula) :-
    (   Depth > 0, maybe(0.7) -> connective(Scale, Xs, Depth, Formula)
    ;   maybe(0.6) -> comparison(Scale, Xs, Formula)
    ;   some(2, leaf(Scale, Xs), [X, Y]),
        some(3, number(Scale), [A, B, C]),
        some(0, 4, some(2, number(Scale)), Rows),
        relation(Relation),
        Test =.. [Relation, X, A],
        random_member(Formula, [X in A..B \/ C, X in inf..A, Test, Test, X #= 0, X #\= 1, tuples_in([[X, Y]], Rows), 0, 1])
    ).

connective(Scale, Xs, Depth, Formula) :-
    Lower is Depth - 1,
    some(2, formula(Scale, Xs, Lower), [P, Q]),
    random_member(Formula, [#\ P, P #/\ Q, P #\/ Q, P #\/ Q, P #==> Q, P #<== Q, P #<==> Q, P #\ Q]).

constraint(Scale, Xs, Goal) :-
    random_member(Kind, [comparison, comparison, comparison, formula, formula, truth, global, global, global]),
    constraint(Kind, Scale, Xs, Goal).

constraint(comparison, Scale, Xs, Goal) :- comparison(Scale, Xs, Goal).
constraint(formula, Scale, Xs, Goal) :- connective(Scale, Xs, 2, Goal).
constraint(truth, Scale, Xs, Formula #<==> ?(X)) :- random_member(X, Xs), formula(Scale, Xs, 1, Formula).
constraint(global, Scale, Xs, Goal) :-
    random_member(Name, [
        all_different, all_distinct, sum, scalar_product, chain, lex_chain, element, tuples_in, global_cardinality,
        circuit, serialized, cumulative, disjoint2, automaton, counter, zcompare
    ]),
    ( maybe -> random_permutation(Xs, Ys) ; some(1, 4, leaf(Scale, Xs), Ys) ),
    global(Name, leaf(Scale, Xs), number(Scale), Ys, Goal).

global(all_different, _, _, Ys, all_different(Ys)).
global(all_distinct, _, _, Ys, all_distinct(Ys)).
global(sum, Leaf, _, Ys, sum(Ys, Relation, X)) :- relation(Relation), call(Leaf, X).
global(scalar_product, _, Number, Ys, scalar_product(Weights, Ys, Relation, N)) :-
    same_length(Ys, Weights), maplist(Number, [N|Weights]), relation(Relation).
global(chain, _, _, Ys, chain(Ys, Relation)) :- random_member(Relation, [#=, #<, #=<, #>, #>=]).
global(lex_chain, Leaf, _, Ys, lex_chain([Ys|Others])) :- length(Ys, Length), some(1, 2, some(Length, Leaf), Others).
global(element, Leaf, _, Ys, element(Index, Ys, X)) :- some(2, Leaf, [Index, X]).
global(tuples_in, Leaf, Number, _, tuples_in(Tuples, Rows)) :-
    some(1, 2, some(2, Leaf), Tuples), some(5, 40, some(2, Number), Rows).
global(global_cardinality, Leaf, Number, Ys, global_cardinality(Ys, Pairs, Options)) :-
    some(9, Number, All), list_to_set(All, Keys), maplist(counted(Leaf), Keys, Pairs),
    length(Keys, Width), length(Ys, Height), some(Height, some(Width, random_between(-1, 2)), Costs), call(Leaf, Cost),
    random_member(Options, [[], [], [consistency(value)], [cost(Cost, Costs)]]).
global(circuit, _, _, Ys, circuit(Ys)).
global(serialized, _, _, Ys, serialized(Ys, Durations)) :- same_length(Ys, Durations), maplist(random_between(0, 3), Durations).
global(cumulative, Leaf, _, Ys, cumulative(Tasks, [limit(Limit)])) :- random_between(1, 4, Limit), maplist(task(Leaf), Ys, Tasks).
global(disjoint2, Leaf, _, Ys, disjoint2(Boxes)) :- maplist(box(Leaf), Ys, Boxes).
global(automaton, _, Number, Ys, automaton(Ys, [source(a), sink(a), sink(c)], Arcs)) :- some(6, 25, arc(Number), Arcs).
global(counter, Leaf, _, Ys, automaton(Ys, Y, Ones, [source(a), sink(a), sink(b)], Arcs, [C], [0], [Total])) :-
    same_length(Ys, Ones), maplist(=(1), Ones), call(Leaf, Total),
    Arcs = [arc(a, 1, b, [C + Y]), arc(b, 1, a)].
global(zcompare, Leaf, _, [X|_], ordered(X, Y, Order)) :- call(Leaf, Y), random_member(Order, [<, =, >]).

ordered(X, Y, Order) :- zcompare(Found, X, Y), dif(Found, Order).

counted(Leaf, Key, Key-Count) :- ( maybe(0.2) -> call(Leaf, Count) ; maybe(0.1) -> Count = 1 ; true ).
size(Leaf, Least, Size) :- ( maybe(0.3) -> call(Leaf, Size) ; random_between(Least, 3, Size) ).
task(Leaf, Start, task(Start, Duration, _, Use, _)) :- size(Leaf, 1, Duration), size(Leaf, 0, Use).
box(Leaf, X, box(X, Width, Y, Height)) :- call(Leaf, Y), size(Leaf, 1, Width), size(Leaf, 1, Height).
arc(Number, arc(From, Label, To)) :- random_member(From, [a, b, c]), random_member(To, [a, b, c]), call(Number, Label).

% What each constraint means, for integers

is_true(Goal) :- \+ \+ holds(Goal).

holds(1).
holds(#\ P) :- \+ holds(P).
holds(P #/\ Q) :- holds(P), holds(Q).
holds(P #\/ Q) :- holds(P) ; holds(Q).
holds(P #==> Q) :- holds(#\ P #\/ Q).
holds(P #<== Q) :- holds(Q #==> P).
holds(?(X)) :- X == 1.
holds(P #<==> Q) :- holds(P) -> holds(Q) ; Q = ?(X) -> X == 0 ; \+ holds(Q).
holds(P #\ Q) :- holds(#\ (P #<==> Q)).
holds(X in A..B \/ C) :- between(A, B, X) ; X =:= C.
holds(X in inf..B) :- X =< B.
holds(Goal) :-
    Goal =.. [Relation, Left, Right],
    memberchk(Relation-Test, [(#=)-(=:=), (#\=)-(=\=), (#<)-(<), (#=<)-(=<), (#>)-(>), (#>=)-(>=)]),
    value(Left, A), value(Right, B), call(Test, A, B).
holds(all_different(Xs)) :- is_set(Xs).
holds(all_distinct(Xs)) :- is_set(Xs).
holds(sum(Xs, Relation, N)) :- sum_list(Xs, Sum), Goal =.. [Relation, Sum, N], holds(Goal).
holds(scalar_product(Weights, Xs, Relation, N)) :- maplist(product, Weights, Xs, Ys), holds(sum(Ys, Relation, N)).
holds(chain(Xs, Relation)) :- forall(nextto(X, Y, Xs), ( Goal =.. [Relation, X, Y], holds(Goal) )).
holds(lex_chain(Lists)) :- msort(Lists, Lists).
holds(element(Index, Xs, X)) :- nth1(At, Xs, X), At == Index.
holds(tuples_in(Tuples, Rows)) :- subset(Tuples, Rows).
holds(global_cardinality(Xs, Pairs, Options)) :-
    pairs_keys(Pairs, Keys), subset(Xs, Keys), maplist(occurs_in(Xs), Pairs),
    ( Options = [cost(Cost, Rows)] -> maplist(cost(Keys), Xs, Rows, Costs), sum_list(Costs, Cost) ; true ).
holds(circuit(Xs)) :- foldl(successor(Xs), Xs, Visited, 1, 1), is_set(Visited).
holds(serialized(Starts, Durations)) :-
    pairs_keys_values(Tasks, Starts, Durations),
    forall(two_of(Tasks, S-D, T-E), ( S + D =< T ; T + E =< S )).
holds(cumulative(Tasks, [limit(Limit)])) :-
    forall(member(task(Start, Duration, _, Use, _), Tasks), (
        Duration > 0, Use >= 0,
        aggregate_all(sum(U), ( member(task(S, D, _, U, _), Tasks), S =< Start, Start < S + D ), Total),
        Total =< Limit
    )).
holds(disjoint2(Boxes)) :- forall(( two_of(Boxes, A, B) ; two_of(Boxes, B, A) ), is_clear(A, B)).
holds(automaton(Xs, _, Arcs)) :- foldl(along(Arcs), Xs, a, Last), Last \== b.
holds(automaton(Xs, _, _, _, _, _, _, [Total])) :- aggregate_all(sum(X), ( nth0(At, Xs, X), At mod 2 =:= 0 ), Total).
holds(ordered(X, Y, Order)) :- \+ compare(Order, X, Y).

product(A, B, C) :- C is A * B.
occurs_in(Xs, Key-Count) :- include(==(Key), Xs, Found), length(Found, Length), Count = Length.
cost(Keys, X, Row, Cost) :- nth1(At, Keys, X), nth1(At, Row, Cost).
successor(Xs, _, Next, Node, Next) :- nth1(At, Xs, Next), At == Node.
two_of(Items, A, B) :- append(_, [A|Rest], Items), member(B, Rest).
along(Arcs, Label, From, To) :- member(arc(From, Label, To), Arcs).

is_clear(box(X, W, Y, H), box(U, V, S, T)) :-
    ( X =< U, U < X + W -> ( Y + H =< S ; S + T =< Y ) ; true ),
    ( Y =< S, S < Y + H -> ( X + W =< U ; U + V =< X ) ; true ).

% Fails where a function has no value.
value(Expression, Value) :-
    (   integer(Expression) -> Value = Expression
    ;   Expression =.. [Name|Operands], maplist(value, Operands, Values), Call =.. [Name|Values], result(Call, Value)
    ).

result(?(X), X) :- !.
result(A rdiv B, Value) :- !, B =\= 0, A mod B =:= 0, Value is A // B.
result(A ^ B, Value) :- B < 0, !, abs(A) =:= 1, Value is A ^ -B.
result(Call, Value) :- catch(Value is Call, error(_, _), fail).
