:- module(clpfd, [
    op(760, yfx, #<==>), op(750, xfy, #==>), op(750, yfx, #<==), op(740, yfx, #\/), op(730, yfx, #\),
    op(720, yfx, #/\), op(710, fy, #\), op(700, xfx, #>), op(700, xfx, #<), op(700, xfx, #>=),
    op(700, xfx, #=<), op(700, xfx, #=), op(700, xfx, #\=), op(700, xfx, in), op(700, xfx, ins),
    op(700, xfx, in_set), op(450, xfx, ..),
    (#=)/2, (#\=)/2, (#<)/2, (#=<)/2, (#>)/2, (#>=)/2, (in)/2, (ins)/2,
    (#\)/1, (#\)/2, (#/\)/2, (#\/)/2, (#==>)/2, (#<==)/2, (#<==>)/2, zcompare/3,
    indomain/1, label/1, labeling/2,
    all_different/1, all_distinct/1, sum/3, scalar_product/4, chain/2, lex_chain/1, element/3, tuples_in/2,
    global_cardinality/2, global_cardinality/3, circuit/1, serialized/2, cumulative/1, cumulative/2,
    disjoint2/1, automaton/3, automaton/8, transpose/2,
    fd_var/1, fd_inf/2, fd_sup/2, fd_size/2, fd_dom/2, fd_degree/2,
    (in_set)/2, fd_set/2, is_fdset/1, empty_fdset/1, fdset_parts/4, empty_interval/2, fdset_interval/3,
    fdset_singleton/2, fdset_min/2, fdset_max/2, fdset_size/2, list_to_fdset/2, fdset_to_list/2,
    range_to_fdset/2, fdset_to_range/2, fdset_add_element/3, fdset_del_element/3, fdset_disjoint/2,
    fdset_intersect/2, fdset_intersection/3, fdset_member/2, fdset_eq/2, fdset_subset/2, fdset_subtract/3,
    fdset_union/3, fdset_union/2, fdset_complement/2
]).

% The propagators are native. '$fd_post'(Kind, Variables, Numbers) adds one.

attr_unify_hook(Attribute, Other) :- '$fd_unified'(Attribute, Other).

attribute_goals(X, Goals, Rest) :- '$fd_residuals'(X, Goals, Rest).

%! ?X #= ?Y
%! ?X #\= ?Y
%! ?X #< ?Y
%! ?X #=< ?Y
%! ?X #> ?Y
%! ?X #>= ?Y
%  Compares two integer expressions, whose variables may be unbound.
X #= Y :- '$fd_compare'(#=, X, Y).
X #\= Y :- '$fd_compare'(#\=, X, Y).
X #< Y :- '$fd_compare'(#<, X, Y).
X #=< Y :- '$fd_compare'(#=<, X, Y).
X #> Y :- '$fd_compare'(#>, X, Y).
X #>= Y :- '$fd_compare'(#>=, X, Y).

%! ?X in +Domain
%! +Xs ins +Domain
%  X, or each of Xs, is in Domain: an integer, `Low..High` with `inf` and `sup` for no bound, or `A \/ B`.
X in Domain :- '$fd_in'([X], Domain).
Xs ins Domain :- '$fd_in'(Xs, Domain).

%! #\ +P
%! ?P #\ ?Q
%! ?P #/\ ?Q
%! ?P #\/ ?Q
%! ?P #==> ?Q
%! ?P #<== ?Q
%! ?P #<==> ?Q
%  Not, exclusive or, and, or, implication each way, and equivalence. An operand is one of these, a comparison,
%  `in/2`, `in_set/2`, `tuples_in/2`, or a truth value of 0 or 1.
#\ P :- '$fd_truth'(P, 0).
P #\ Q :- '$fd_truth'(P #\ Q, 1).
P #/\ Q :- '$fd_truth'(P #/\ Q, 1).
P #\/ Q :- '$fd_truth'(P #\/ Q, 1).
P #==> Q :- '$fd_truth'(P #==> Q, 1).
P #<== Q :- '$fd_truth'(Q #==> P, 1).
P #<==> Q :- '$fd_truth'(P #<==> Q, 1).

%! zcompare(?Order, ?X, ?Y)
%  compare/3 for integers, any of whose arguments may be unbound.
zcompare(Order, X, Y) :-
    (   integer(X), integer(Y)
    ->  compare(Actual, X, Y), Order = Actual
    ;   [X, Y] ins inf..sup,
        (   nonvar(Order) -> ordered(Order, X, Y)
        ;   X #< Y #<==> Less, X #= Y #<==> Same, X #> Y #<==> Greater,
            Less + Same + Greater #= 1,
            maplist(gives_order(Order), [Less, Same, Greater], [<, =, >]),
            freeze(Order, ordered(Order, X, Y))
        )
    ).

ordered(<, X, Y) :- X #< Y.
ordered(=, X, Y) :- X #= Y.
ordered(>, X, Y) :- X #> Y.

gives_order(Order, Truth, Its) :- freeze(Truth, order_if(Truth, Order, Its)).

order_if(0, _, _).
order_if(1, Order, Order).

%! indomain(?X)
%! label(+Xs)
%! labeling(+Options, +Xs)
%  Gives each variable the values of its finite domain in turn. The options choose a variable (`leftmost`, `ff`,
%  `ffc`, `min`, `max`), an order (`up`, `down`) and a way to branch (`step`, `enum`, `bisect`). `min(Expression)`
%  and `max(Expression)` put the best solutions first.
indomain(X) :- '$fd_label'([X]).
label(Xs) :- '$fd_label'(Xs).
labeling(Options, Xs) :- '$fd_labeling'(Options, Xs).

%! all_different(+Xs)
%! all_distinct(+Xs)
%  No two are equal. The first waits for values. The second removes every value that is part of no solution.
all_different(Xs) :- '$fd_post'(all_different, Xs, []).
all_distinct(Xs) :- '$fd_post'(all_distinct, Xs, []).

%! sum(+Xs, +Relation, ?Expression)
%! scalar_product(+Weights, +Xs, +Relation, ?Expression)
%  Compares the sum of Xs, or of each times an integer, with Expression.
sum(Xs, Relation, Expression) :-
    Xs ins inf..sup,
    foldl(added, Xs, 0, Sum),
    '$fd_compare'(Relation, Sum, Expression).

scalar_product(Weights, Xs, Relation, Expression) :-
    '$fd_expect'(list(integer), Weights),
    Xs ins inf..sup,
    foldl(added, Weights, Xs, 0, Sum),
    '$fd_compare'(Relation, Sum, Expression).

added(X, Sum, Sum + X).
added(Weight, X, Sum, Sum + Weight * X).

%! chain(+Xs, +Relation)
%  Each is related to the next by `#=`, `#<`, `#=<`, `#>` or `#>=`.
chain(Xs, Relation) :-
    '$fd_expect'(list, Xs),
    maplist(must_be_fd, Xs),
    '$fd_expect'(nonvar, Relation),
    ( memberchk(Relation, [#=, #<, #=<, #>, #>=]) -> true ; domain_error(chain_relation, Relation) ),
    ( Xs = [First|Rest] -> foldl(linked(Relation), Rest, First, _) ; true ).

linked(Relation, X, Previous, X) :- '$fd_compare'(Relation, Previous, X).

must_be_fd(X) :- ( var(X) -> true ; '$fd_expect'(integer, X) ).

%! lex_chain(+Lists)
%  No list is lexicographically greater than the next.
lex_chain(Lists) :-
    '$fd_expect'(list(list), Lists),
    ( Lists = [First|Rest] -> First ins inf..sup, foldl(not_before, Rest, First, _) ; true ).

not_before(List, Previous, List) :-
    same_length(Previous, List),
    append(Previous, List, Both),
    '$fd_post'(lex, Both, []).

%! element(?Index, +Xs, ?X)
%  X is the item of Xs at Index, counting from 1.
element(Index, Xs, X) :- '$fd_expect'(list, Xs), '$fd_post'(element, [Index, X|Xs], []).

%! tuples_in(+Tuples, +Rows)
%  Each list of Tuples is one of Rows, which are lists of integers.
tuples_in(Tuples, Rows) :-
    '$fd_expect'(list(list), Tuples),
    '$fd_expect'(list(list(integer)), Rows),
    foldl(tuple_in(Rows), Tuples, none, _).

tuple_in(Rows, Tuple, Previous, Width-Cells) :-
    length(Tuple, Width),
    ( Previous = Width-Cells -> true ; include(same_length(Tuple), Rows, Fitting), append(Fitting, Cells) ),
    ( Width =:= 0 -> memberchk([], Rows) ; '$fd_post'(table, Tuple, Cells) ).

%! global_cardinality(+Xs, +Pairs)
%! global_cardinality(+Xs, +Pairs, +Options)
%  Each of Xs is a key of Pairs, and each `Key-Count` says how many are that key. The option `consistency(value)`
%  prunes less. With `cost(Cost, Rows)`, Cost adds up what each variable's row has at the position of its key.
global_cardinality(Xs, Pairs) :- global_cardinality(Xs, Pairs, []).

global_cardinality(Xs, Pairs, Options) :-
    '$fd_expect'(list(list), [Xs, Pairs, Options]),
    maplist(key_and_count, Pairs, Keys, _),
    sort(1, @<, Pairs, Sorted),
    ( same_length(Pairs, Sorted) -> true ; domain_error(gcc_unique_key_pairs, Pairs) ),
    foldl(joined, Keys, 1..0, Domain),
    Xs ins Domain,
    pairs_keys_values(Sorted, Rising, Counts),
    append(Xs, Counts, All),
    ( memberchk(consistency(value), Options) -> Kind = counts ; Kind = cardinality ),
    '$fd_post'(Kind, All, Rising),
    length(Xs, Length),
    sum(Counts, #=, Length),
    (   memberchk(cost(Cost, Rows), Options)
    ->  '$fd_expect'(list(list(integer)), Rows), maplist(cost_of(Keys), Xs, Rows, Costs), sum(Costs, #=, Cost)
    ;   true
    ).

key_and_count(Pair, Key, Count) :-
    '$fd_expect'(nonvar, Pair),
    ( Pair = Key-Count -> '$fd_expect'(integer, Key), must_be_fd(Count) ; domain_error(gcc_pair, Pair) ).

joined(Part, Domain, Domain \/ Part).

cost_of(Keys, X, Row, Cost) :- element(Index, Keys, X), element(Index, Row, Cost).

%! circuit(+Successors)
%  Going from each position to the one that Successors has there makes one tour of them all.
circuit(Successors) :-
    '$fd_post'(circuit, Successors, []),
    all_distinct(Successors).

%! serialized(+Starts, +Durations)
%  No two tasks overlap. The durations are integers.
serialized(Starts, Durations) :-
    '$fd_expect'(list(integer), Durations),
    Starts ins inf..sup,
    Durations ins 0..sup,
    pairs_keys_values(Tasks, Starts, Durations),
    each_pair(Tasks, apart).

each_pair([], _).
each_pair([First|Rest], Relation) :- maplist(related(Relation, First), Rest), each_pair(Rest, Relation).

related(apart, X-Lasts, Y-OtherLasts) :- '$fd_post'(apart, [X, Y], [Lasts, OtherLasts]).
related(disjoint, This, That) :- sides(This, X, W, Y, H), sides(That, U, V, S, T), disjoint(X, W, Y, H, U, V, S, T).

%! cumulative(+Tasks)
%! cumulative(+Tasks, +Options)
%  The tasks, each `task(Start, Duration, End, Use, Name)`, never use more at once than `limit(Limit)`, or else 1.
cumulative(Tasks) :- cumulative(Tasks, []).

cumulative(Tasks, Options) :-
    '$fd_expect'(list(list), [Tasks, Options]),
    (   Options == [] -> Limit = 1
    ;   Options = [limit(Limit)] -> '$fd_expect'(integer, Limit)
    ;   domain_error(cumulative_options_empty_or_limit, Options)
    ),
    foldl(task(Limit), Tasks, Variables, []),
    '$fd_post'(cumulative, Variables, [Limit]).

task(Limit, task(Start, Duration, End, Use, _), [Start, Duration, Use|Rest], Rest) :-
    Duration in 1..sup,
    Use in 0..Limit,
    [Start, End] ins inf..sup,
    Start + Duration #= End.

%! disjoint2(+Rectangles)
%  No two overlap. Each is a term of any name whose arguments are X, Width, Y and Height.
disjoint2(Rectangles) :- '$fd_expect'(list, Rectangles), each_pair(Rectangles, disjoint).

sides(Rectangle, X, Width, Y, Height) :- Rectangle =.. [_, X, Width, Y, Height], [X, Width, Y, Height] ins inf..sup.

% A rectangle with no area may lie on the edge of another.
disjoint(X, W, Y, H, U, V, S, T) :-
    Beside = (X + W #=< U #\/ U + V #=< X),
    Above = (Y + H #=< S #\/ S + T #=< Y),
    (   maplist(is_positive, [W, H, V, T])
    ->  Beside #\/ Above
    ;   X #=< U #/\ U #< X + W #\/ U #=< X #/\ X #< U + V #==> Above,
        Y #=< S #/\ S #< Y + H #\/ S #=< Y #/\ Y #< S + T #==> Beside
    ).

is_positive(X) :- fd_inf(X, Least), integer(Least), Least > 0.

%! automaton(+Labels, +Nodes, +Arcs)
%! automaton(?Sequence, ?Template, +Labels, +Nodes, +Arcs, +Counters, +Initials, ?Finals)
%  Labels lead from a `source(Node)` to a `sink(Node)` of Nodes, each along an `arc(From, Label, To)`. An
%  `arc(From, Label, To, Expressions)` also gives Counters new values, from Initials to Finals. In an expression, a
%  variable of Template stands for that part of the current item of Sequence.
automaton(Labels, Nodes, Arcs) :- '$fd_automaton'(_, _, Labels, Nodes, Arcs, [], [], _).

automaton(Sequence, Template, Labels, Nodes, Arcs, Counters, Initials, Finals) :-
    '$fd_automaton'(Sequence, Template, Labels, Nodes, Arcs, Counters, Initials, Finals).

%! transpose(+Rows, ?Columns)
%  Columns has the columns of a list of lists of one length.
transpose(Rows, Columns) :-
    '$fd_expect'(list(list), Rows),
    (   Rows = [First|Rest]
    ->  maplist(same_length(First), Rest), foldl(column, First, Columns, Rows, _)
    ;   Columns = []
    ).

column(_, Column, Rows, Rests) :- maplist(first_and_rest, Rows, Column, Rests).

first_and_rest([First|Rest], First, Rest).

%! fd_var(@X)
%  X is a variable that has a domain.
fd_var(X) :- get_attr(X, clpfd, _).

%! fd_inf(+X, -Least)
%! fd_sup(+X, -Greatest)
%! fd_size(+X, -Count)
%! fd_dom(+X, -Domain)
%! fd_degree(+X, -Constraints)
%  What is known of X now. No bound is `inf` or `sup`.
fd_inf(X, Least) :- '$fd_bounds'(X, Least, _, _, _).
fd_sup(X, Greatest) :- '$fd_bounds'(X, _, Greatest, _, _).
fd_size(X, Count) :- '$fd_bounds'(X, _, _, Count, _).
fd_dom(X, Domain) :- ( integer(X) -> Domain = X..X ; '$fd_domain'(X, Ends), '$fd_range'(Ends, Domain) ).
fd_degree(X, Constraints) :- '$fd_bounds'(X, _, _, _, Constraints).

% A set is fdset(Ends), with the two ends of each interval in turn.

%! ?X in_set +Set
%! fd_set(?X, -Set)
%  Like in/2 and fd_dom/2, for a domain as an opaque set.
X in_set Set :- fdset_to_range(Set, Domain), X in Domain.
fd_set(X, fdset(Ends)) :- '$fd_domain'(X, Ends).

%! is_fdset(@Set)
%! empty_fdset(?Set)
%! empty_interval(+Low, +High)
%  Tests for a set, the empty set, and bounds with no integer between them.
is_fdset(Set) :- ground(Set), Set = fdset(Ends), is_list(Ends).
empty_fdset(fdset([])).
empty_interval(Low, High) :- ( ( Low == sup ; High == inf ) -> true ; '$fd_ends'(Low..High, []) ).

%! range_to_fdset(+Domain, -Set)
%! fdset_to_range(+Set, -Domain)
%! list_to_fdset(+Integers, -Set)
%! fdset_to_list(+Set, -Integers)
%! fdset_interval(?Set, ?Low, ?High)
%! fdset_singleton(?Set, ?Integer)
%! fdset_parts(?Set, ?Low, ?High, ?Rest)
%  Convert sets. The parts are the first interval, and the set of all above it.
range_to_fdset(Domain, fdset(Ends)) :- '$fd_ends'(Domain, Ends).
fdset_to_range(Set, Domain) :- '$fd_expect'(nonvar, Set), Set = fdset(Ends), '$fd_range'(Ends, Domain).

list_to_fdset(Integers, Set) :-
    '$fd_expect'(list(integer), Integers),
    foldl(joined, Integers, 1..0, Domain),
    range_to_fdset(Domain, Set).

fdset_to_list(Set, Integers) :- fdset_size(Set, Count), Count \== sup, findall(X, fdset_member(X, Set), Integers).

fdset_interval(Set, Low, High) :- fdset_parts(Set, Low, High, fdset([])).
fdset_singleton(Set, Integer) :- fdset_interval(Set, Integer, Integer).

fdset_parts(Set, Low, High, Rest) :-
    (   var(Set) -> fdset_to_range(Rest, Above), range_to_fdset(Low..High \/ Above, Set) ; true ),
    Set = fdset([Low, High|Ends]),
    Rest = fdset(Ends).

%! fdset_min(+Set, -Least)
%! fdset_max(+Set, -Greatest)
%! fdset_size(+Set, -Count)
%! fdset_member(?X, +Set)
%  The bounds of a set, its size, and each of its members.
fdset_min(Set, Least) :- X in_set Set, fd_inf(X, Least).
fdset_max(Set, Greatest) :- X in_set Set, fd_sup(X, Greatest).
fdset_size(Set, Count) :- ( X in_set Set -> fd_size(X, Count) ; empty_fdset(Set), Count = 0 ).

fdset_member(X, Set) :-
    (   var(X) -> Y in_set Set, \+ fd_size(Y, sup), indomain(Y), X = Y
    ;   integer(X), X in_set Set
    ).

%! fdset_union(+Set1, +Set2, -Set)
%! fdset_union(+Sets, -Set)
%! fdset_intersection(+Set1, +Set2, -Set)
%! fdset_subtract(+Set1, +Set2, -Set)
%! fdset_complement(+Set1, -Set)
%! fdset_add_element(+Set1, +Integer, -Set)
%! fdset_del_element(+Set1, +Integer, -Set)
%  Make one set from others.
fdset_union(Set1, Set2, Set) :- fdset_to_range(Set1, A), fdset_to_range(Set2, B), range_to_fdset(A \/ B, Set).
fdset_union(Sets, Set) :- '$fd_expect'(list, Sets), foldl(fdset_union, Sets, fdset([]), Set).
fdset_intersection(Set1, Set2, Set) :- fdset_complement(Set2, Others), fdset_subtract(Set1, Others, Set).

fdset_subtract(Set1, Set2, Set) :-
    fdset_to_range(Set1, A), fdset_to_range(Set2, B), range_to_fdset(\(\(A) \/ B), Set).

fdset_complement(Set1, Set) :- fdset_to_range(Set1, Domain), range_to_fdset(\(Domain), Set).
fdset_add_element(Set1, Integer, Set) :- list_to_fdset([Integer], Set2), fdset_union(Set1, Set2, Set).
fdset_del_element(Set1, Integer, Set) :- list_to_fdset([Integer], Set2), fdset_subtract(Set1, Set2, Set).

%! fdset_eq(+Set1, +Set2)
%! fdset_subset(+Set1, +Set2)
%! fdset_disjoint(+Set1, +Set2)
%! fdset_intersect(+Set1, +Set2)
%  The sets are equal, the first is within the second, they have no common member, or they have one.
fdset_eq(Set1, Set2) :- fdset_subset(Set1, Set2), fdset_subset(Set2, Set1).
fdset_subset(Set1, Set2) :- fdset_subtract(Set1, Set2, fdset([])).
fdset_disjoint(Set1, Set2) :- fdset_intersection(Set1, Set2, fdset([])).
fdset_intersect(Set1, Set2) :- fdset_intersection(Set1, Set2, fdset([_|_])).
