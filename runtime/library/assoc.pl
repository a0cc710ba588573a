:- module(assoc, [
    empty_assoc/1, is_assoc/1, get_assoc/3, get_assoc/5, put_assoc/4, gen_assoc/3,
    list_to_assoc/2, ord_list_to_assoc/2, assoc_to_list/2, assoc_to_keys/2, assoc_to_values/2,
    map_assoc/2, map_assoc/3, min_assoc/3, max_assoc/3, del_assoc/4, del_min_assoc/4, del_max_assoc/4
]).

% An AVL tree is t or t(Key, Value, Balance, Left, Right). Balance is < if Left is deeper, > if Right is,
% and - otherwise. A change of depth shows in the balances before and after, so nothing else reports it.

:- meta_predicate map_assoc(1, ?), map_assoc(2, ?, ?).

%! empty_assoc(?Assoc)
%  Assoc has no keys.
empty_assoc(t).

%! is_assoc(@Term)
%  Term is a balanced, ordered tree.
is_assoc(Term) :- depth(Term, _), assoc_to_keys(Term, Keys), is_ordset(Keys).

depth(Tree, Depth) :-
    nonvar(Tree),
    (   Tree == t
    ->  Depth = 0
    ;   Tree = t(_, _, Balance, Left, Right),
        depth(Left, L),
        depth(Right, R),
        abs(L - R) =< 1,
        ( L > R -> Balance == (<) ; L < R -> Balance == (>) ; Balance == (-) ),
        Depth is max(L, R) + 1
    ).

must_be_tree(Tree, Caller) :-
    (   var(Tree) -> throw(error(instantiation_error, context(Caller, _)))
    ;   Tree = t(_, _, _, _, _) -> true
    ;   Tree == t -> true
    ;   throw(error(type_error(btree, Tree), context(Caller, _)))
    ).

%! get_assoc(+Key, +Assoc, ?Value)
%  Key has Value.
get_assoc(Key, Assoc, Value) :- must_be_tree(Assoc, get_assoc/3), lookup(Assoc, Key, Value).

lookup(t(K, V, _, Left, Right), Key, Value) :-
    compare(Order, Key, K),
    (   Order == (<) -> lookup(Left, Key, Value)
    ;   Order == (>) -> lookup(Right, Key, Value)
    ;   Value = V
    ).

%! get_assoc(+Key, +Assoc0, ?Old, ?Assoc, ?New)
%  Key has Old in Assoc0 and New in Assoc, which are otherwise the same.
get_assoc(Key, Assoc0, Old, Assoc, New) :-
    get_assoc(Key, Assoc0, Old),
    insert(Assoc0, Key, New, Assoc).

%! put_assoc(+Key, +Assoc0, ?Value, -Assoc)
%  Assoc is Assoc0 with Key set to Value.
put_assoc(Key, Assoc0, Value, Assoc) :- must_be_tree(Assoc0, put_assoc/4), insert(Assoc0, Key, Value, Assoc).

insert(t, Key, Value, t(Key, Value, -, t, t)).
insert(t(K, V, Balance, Left, Right), Key, Value, Tree) :-
    compare(Order, Key, K),
    (   Order == (<)
    ->  insert(Left, Key, Value, New),
        (   Left = t(_, _, Was, _, _), New = t(_, _, Is, _, _), ( Was == Is -> true ; Was \== (-) )
        ->  Tree = t(K, V, Balance, New, Right)
        ;   lean_left(Balance, K, V, New, Right, Tree)
        )
    ;   Order == (>)
    ->  insert(Right, Key, Value, New),
        (   Right = t(_, _, Was, _, _), New = t(_, _, Is, _, _), ( Was == Is -> true ; Was \== (-) )
        ->  Tree = t(K, V, Balance, Left, New)
        ;   lean_right(Balance, K, V, Left, New, Tree)
        )
    ;   Tree = t(K, Value, Balance, Left, Right)
    ).

% Builds a node whose left side has gained a level on its right side.
lean_left(>, K, V, Left, Right, t(K, V, -, Left, Right)).
lean_left(-, K, V, Left, Right, t(K, V, <, Left, Right)).
lean_left(<, K, V, t(LK, LV, Balance, A, B), Right, Tree) :-
    (   Balance == (<) -> Tree = t(LK, LV, -, A, t(K, V, -, B, Right))
    ;   Balance == (-) -> Tree = t(LK, LV, >, A, t(K, V, <, B, Right))
    ;   B = t(MK, MV, Middle, C, D),
        after_double_rotation(Middle, L, R),
        Tree = t(MK, MV, -, t(LK, LV, L, A, C), t(K, V, R, D, Right))
    ).

lean_right(<, K, V, Left, Right, t(K, V, -, Left, Right)).
lean_right(-, K, V, Left, Right, t(K, V, >, Left, Right)).
lean_right(>, K, V, Left, t(RK, RV, Balance, A, B), Tree) :-
    (   Balance == (>) -> Tree = t(RK, RV, -, t(K, V, -, Left, A), B)
    ;   Balance == (-) -> Tree = t(RK, RV, <, t(K, V, >, Left, A), B)
    ;   A = t(MK, MV, Middle, C, D),
        after_double_rotation(Middle, L, R),
        Tree = t(MK, MV, -, t(K, V, L, Left, C), t(RK, RV, R, D, B))
    ).

after_double_rotation(<, -, >).
after_double_rotation(-, -, -).
after_double_rotation(>, <, -).

%! del_assoc(+Key, +Assoc0, ?Value, -Assoc)
%  Key has Value in Assoc0, and Assoc is the rest.
del_assoc(Key, Assoc0, Value, Assoc) :- must_be_tree(Assoc0, del_assoc/4), remove(Assoc0, Key, Value, Assoc).

remove(t(K, V, Balance, Left, Right), Key, Value, Tree) :-
    compare(Order, Key, K),
    (   Order == (<)
    ->  remove(Left, Key, Value, New),
        with_left(Left, New, K, V, Balance, Right, Tree)
    ;   Order == (>)
    ->  remove(Right, Key, Value, New),
        with_right(Right, New, K, V, Balance, Left, Tree)
    ;   Value = V,
        (   Right == t -> Tree = Left
        ;   Left == t -> Tree = Right
        ;   del_max_assoc(Left, LastK, LastV, New),
            with_left(Left, New, LastK, LastV, Balance, Right, Tree)
        )
    ).

with_left(Old, New, K, V, Balance, Right, Tree) :-
    ( shrank(New, Old) -> lean_right(Balance, K, V, New, Right, Tree) ; Tree = t(K, V, Balance, New, Right) ).

with_right(Old, New, K, V, Balance, Left, Tree) :-
    ( shrank(New, Old) -> lean_left(Balance, K, V, Left, New, Tree) ; Tree = t(K, V, Balance, Left, New) ).

shrank(t, _).
shrank(t(_, _, -, _, _), t(_, _, Was, _, _)) :- Was \== (-).

%! del_min_assoc(+Assoc0, ?Key, ?Value, -Assoc)
%! del_max_assoc(+Assoc0, ?Key, ?Value, -Assoc)
%  Removes the least or the greatest key.
del_min_assoc(t, _, _, _) => fail.
del_min_assoc(t(K, V, Balance, Left, Right), Key, Value, Tree) =>
    (   Left == t
    ->  Key = K, Value = V, Tree = Right
    ;   del_min_assoc(Left, Key, Value, New),
        with_left(Left, New, K, V, Balance, Right, Tree)
    ).

del_max_assoc(t, _, _, _) => fail.
del_max_assoc(t(K, V, Balance, Left, Right), Key, Value, Tree) =>
    (   Right == t
    ->  Key = K, Value = V, Tree = Left
    ;   del_max_assoc(Right, Key, Value, New),
        with_right(Right, New, K, V, Balance, Left, Tree)
    ).

%! min_assoc(+Assoc, -Key, -Value)
%! max_assoc(+Assoc, -Key, -Value)
%  The least or the greatest key, and its value.
min_assoc(t, _, _) => fail.
min_assoc(t(K, V, _, Left, _), Key, Value) => ( Left == t -> Key = K, Value = V ; min_assoc(Left, Key, Value) ).

max_assoc(t, _, _) => fail.
max_assoc(t(K, V, _, _, Right), Key, Value) => ( Right == t -> Key = K, Value = V ; max_assoc(Right, Key, Value) ).

%! gen_assoc(?Key, +Assoc, ?Value)
%  Gives each key and its value, in order.
gen_assoc(Key, Assoc, Value) :-
    must_be_tree(Assoc, gen_assoc/3),
    ( ground(Key) -> lookup(Assoc, Key, Value) ; entry(Assoc, Key, Value) ).

entry(t(K, V, _, Left, Right), Key, Value) :-
    ( entry(Left, Key, Value) ; Key = K, Value = V ; entry(Right, Key, Value) ).

%! list_to_assoc(+Pairs, -Assoc)
%! ord_list_to_assoc(+Pairs, -Assoc)
%  Assoc holds the `Key-Value` pairs, whose keys must differ and, for ord_list_to_assoc/2, be in order.
list_to_assoc(Pairs, Assoc) :-
    keysort(Pairs, Sorted),
    (   from_ascending(Sorted, Tree)
    ->  Assoc = Tree
    ;   throw(error(domain_error(unique_key_pairs, Pairs), context(list_to_assoc/2, _)))
    ).

ord_list_to_assoc(Pairs, Assoc) :-
    '$expect'(list, Pairs, ord_list_to_assoc/2),
    (   from_ascending(Pairs, Tree)
    ->  Assoc = Tree
    ;   throw(error(domain_error(key_ordered_pairs, Pairs), context(ord_list_to_assoc/2, _)))
    ).

from_ascending(Pairs, Tree) :-
    pairs_keys(Pairs, Keys),
    is_ordset(Keys),
    length(Pairs, Size),
    build(Size, Pairs, _, Tree).

build(Size, Pairs, Rest, Tree) :-
    (   Size =:= 0
    ->  Rest = Pairs, Tree = t
    ;   OnLeft is Size >> 1,
        OnRight is Size - 1 - OnLeft,
        % The left side is deeper only when its one extra node starts a level.
        ( OnLeft > OnRight, OnLeft /\ OnRight =:= 0 -> Balance = (<) ; Balance = (-) ),
        Tree = t(K, V, Balance, Left, Right),
        build(OnLeft, Pairs, [K-V|Later], Left),
        build(OnRight, Later, Rest, Right)
    ).

%! assoc_to_list(+Assoc, -Pairs)
%! assoc_to_keys(+Assoc, -Keys)
%! assoc_to_values(+Assoc, -Values)
%  The pairs, keys or values, in the order of the keys.
assoc_to_list(Assoc, Pairs) :- must_be_tree(Assoc, assoc_to_list/2), pairs(Assoc, [], Pairs).

assoc_to_keys(Assoc, Keys) :- must_be_tree(Assoc, assoc_to_keys/2), keys(Assoc, [], Keys).

assoc_to_values(Assoc, Values) :- must_be_tree(Assoc, assoc_to_values/2), values(Assoc, [], Values).

pairs(t, List, List).
pairs(t(K, V, _, Left, Right), Tail, List) :- pairs(Right, Tail, Later), pairs(Left, [K-V|Later], List).

keys(t, List, List).
keys(t(K, _, _, Left, Right), Tail, List) :- keys(Right, Tail, Later), keys(Left, [K|Later], List).

values(t, List, List).
values(t(_, V, _, Left, Right), Tail, List) :- values(Right, Tail, Later), values(Left, [V|Later], List).

%! map_assoc(:Test, +Assoc)
%! map_assoc(:Function, +Assoc0, ?Assoc)
%  As maplist/2,3, over the values.
map_assoc(Test, Assoc) :- assoc_to_values(Assoc, Values), maplist(Test, Values).

map_assoc(Function, Assoc0, Assoc) :- must_be_tree(Assoc0, map_assoc/3), map(Assoc0, Function, Assoc).

map(t, _, t).
map(t(K, V0, Balance, Left0, Right0), Function, t(K, V, Balance, Left, Right)) :-
    map(Left0, Function, Left),
    call(Function, V0, V),
    map(Right0, Function, Right).
