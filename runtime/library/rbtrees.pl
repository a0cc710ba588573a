:- module(rbtrees, [
    rb_new/1, rb_empty/1, is_rbtree/1, rb_lookup/3, rb_in/3, rb_min/3, rb_max/3, rb_next/4, rb_previous/4,
    rb_insert/4, rb_insert_new/4, rb_update/4, rb_update/5, rb_apply/4,
    rb_delete/3, rb_delete/4, rb_del_min/4, rb_del_max/4,
    rb_visit/2, rb_keys/2, rb_size/2, rb_map/2, rb_map/3, rb_partial_map/4, rb_fold/4, rb_clone/3,
    list_to_rbtree/2, ord_list_to_rbtree/2
]).

% A tree is rb(Node), and a node is nil or node(Colour, Left, Key, Value, Right).
% Insertion follows Okasaki, "Red-black trees in a functional setting", and deletion follows
% Kahrs, "Red-black trees with types". What is no tree matches no `=>` rule, which is SWI-Prolog's error for it.

:- meta_predicate
    rb_apply(+, +, 2, -), rb_map(+, 1), rb_map(+, 2, -), rb_partial_map(+, +, 2, -), rb_fold(3, +, +, -).

%! rb_new(-Tree)
%! rb_empty(?Tree)
%  Tree has no keys.
rb_new(rb(nil)).

rb_empty(rb(nil)).

%! is_rbtree(@Term)
%  Term is a balanced, ordered tree.
is_rbtree(Term) :-
    nonvar(Term),
    Term = rb(Root),
    black_depth(Root, red, _),
    rb_keys(Term, Keys),
    is_ordset(Keys).

black_depth(Node, Above, Depth) :-
    nonvar(Node),
    (   Node == nil
    ->  Depth = 0
    ;   Node = node(Colour, Left, _, _, Right),
        ( Colour == black -> Own = 1 ; Colour == red, Above == black, Own = 0 ),
        black_depth(Left, Colour, Below),
        black_depth(Right, Colour, Below),
        Depth is Below + Own
    ).

%! rb_lookup(+Key, ?Value, +Tree)
%  Key has Value.
rb_lookup(Key, Value, rb(Root)) => lookup(Root, Key, Value).

lookup(node(_, Left, K, V, Right), Key, Value) :-
    compare(Order, Key, K),
    (   Order == (<) -> lookup(Left, Key, Value)
    ;   Order == (>) -> lookup(Right, Key, Value)
    ;   Value = V
    ).

%! rb_in(?Key, ?Value, +Tree)
%  Gives each key and its value, in order.
rb_in(Key, Value, rb(Root)) => ( ground(Key) -> lookup(Root, Key, Value) ; entry(Root, Key, Value) ).

entry(node(_, Left, K, V, Right), Key, Value) :-
    ( entry(Left, Key, Value) ; Key = K, Value = V ; entry(Right, Key, Value) ).

%! rb_min(+Tree, -Key, -Value)
%! rb_max(+Tree, -Key, -Value)
%  The least or the greatest key, and its value.
rb_min(rb(Root), Key, Value) => leftmost(Root, Key, Value).

rb_max(rb(Root), Key, Value) => rightmost(Root, Key, Value).

leftmost(node(_, Left, K, V, _), Key, Value) :- ( Left == nil -> Key = K, Value = V ; leftmost(Left, Key, Value) ).

rightmost(node(_, _, K, V, Right), Key, Value) :-
    ( Right == nil -> Key = K, Value = V ; rightmost(Right, Key, Value) ).

%! rb_next(+Tree, +Key, -Next, -Value)
%! rb_previous(+Tree, +Key, -Previous, -Value)
%  The key after or before Key, which is in Tree, and its value.
rb_next(rb(Root), Key, Next, Value) => lookup(Root, Key, _), after(Root, Key, none, Next-Value).

rb_previous(rb(Root), Key, Previous, Value) => lookup(Root, Key, _), before(Root, Key, none, Previous-Value).

after(nil, _, Best, Best).
after(node(_, Left, K, V, Right), Key, Best, Found) :-
    ( K @> Key -> after(Left, Key, K-V, Found) ; after(Right, Key, Best, Found) ).

before(nil, _, Best, Best).
before(node(_, Left, K, V, Right), Key, Best, Found) :-
    ( K @< Key -> before(Right, Key, K-V, Found) ; before(Left, Key, Best, Found) ).

%! rb_insert(+Tree0, +Key, ?Value, -Tree)
%! rb_insert_new(+Tree0, +Key, ?Value, -Tree)
%  Tree is Tree0 with Key set to Value. rb_insert_new/4 fails if Key is there already.
rb_insert(rb(Root0), Key, Value, Tree) => insert(Root0, Key, Value, Node), blackened(Node, Root), Tree = rb(Root).

rb_insert_new(Tree0, Key, Value, Tree) :- \+ rb_lookup(Key, _, Tree0), rb_insert(Tree0, Key, Value, Tree).

insert(nil, Key, Value, node(red, nil, Key, Value, nil)).
insert(node(Colour, Left, K, V, Right), Key, Value, Node) :-
    compare(Order, Key, K),
    (   Order == (<)
    ->  insert(Left, Key, Value, New),
        ( Colour == red -> Node = node(red, New, K, V, Right) ; balance_left(New, K, V, Right, Node) )
    ;   Order == (>)
    ->  insert(Right, Key, Value, New),
        ( Colour == red -> Node = node(red, Left, K, V, New) ; balance_right(Left, K, V, New, Node) )
    ;   Node = node(Colour, Left, K, Value, Right)
    ).

blackened(nil, nil).
blackened(node(_, Left, K, V, Right), node(black, Left, K, V, Right)).

% Builds a black node, unless one side starts with two red ones.
balance_left(Left, K, V, Right, Node) :-
    (   Left = node(red, node(red, A, AK, AV, B), BK, BV, C)
    ->  Node = node(red, node(black, A, AK, AV, B), BK, BV, node(black, C, K, V, Right))
    ;   Left = node(red, A, AK, AV, node(red, B, BK, BV, C))
    ->  Node = node(red, node(black, A, AK, AV, B), BK, BV, node(black, C, K, V, Right))
    ;   Node = node(black, Left, K, V, Right)
    ).

balance_right(Left, K, V, Right, Node) :-
    (   Right = node(red, A, AK, AV, node(red, B, BK, BV, C))
    ->  Node = node(red, node(black, Left, K, V, A), AK, AV, node(black, B, BK, BV, C))
    ;   Right = node(red, node(red, A, AK, AV, B), BK, BV, C)
    ->  Node = node(red, node(black, Left, K, V, A), AK, AV, node(black, B, BK, BV, C))
    ;   Node = node(black, Left, K, V, Right)
    ).

%! rb_update(+Tree0, +Key, ?New, -Tree)
%! rb_update(+Tree0, +Key, ?Old, ?New, -Tree)
%  Changes the value of Key from Old to New. Fails if Key is not there.
rb_update(Tree0, Key, New, Tree) :- rb_update(Tree0, Key, _, New, Tree).

rb_update(rb(Root0), Key, Old, New, Tree) => replace(Root0, Key, Old, New, Root), Tree = rb(Root).

replace(node(Colour, Left, K, V, Right), Key, Old, New, Node) :-
    compare(Order, Key, K),
    (   Order == (<) -> Node = node(Colour, Changed, K, V, Right), replace(Left, Key, Old, New, Changed)
    ;   Order == (>) -> Node = node(Colour, Left, K, V, Changed), replace(Right, Key, Old, New, Changed)
    ;   Old = V, Node = node(Colour, Left, K, New, Right)
    ).

%! rb_apply(+Tree0, +Key, :Function, -Tree)
%! rb_partial_map(+Tree0, +Keys, :Function, -Tree)
%  Changes the value of Key, or of each of Keys, by `call(Function, Old, New)`. Fails if one is not there.
rb_apply(Tree0, Key, Function, Tree) :- rb_update(Tree0, Key, Old, New, Tree), call(Function, Old, New).

rb_partial_map(rb(Root), Keys, Function, Tree) =>
    '$expect'(list, Keys, rb_partial_map/4),
    apply_each(Keys, Function, rb(Root), Tree).

apply_each([], _, Tree, Tree).
apply_each([Key|Keys], Function, Tree0, Tree) :-
    rb_apply(Tree0, Key, Function, Tree1),
    apply_each(Keys, Function, Tree1, Tree).

%! rb_delete(+Tree0, +Key, -Tree)
%! rb_delete(+Tree0, +Key, ?Value, -Tree)
%  Tree is Tree0 without Key. Fails if Key is not there.
rb_delete(Tree0, Key, Tree) :- rb_delete(Tree0, Key, _, Tree).

rb_delete(rb(Root0), Key, Value, Tree) => remove(Root0, Key, Value, Node), blackened(Node, Root), Tree = rb(Root).

%! rb_del_min(+Tree0, -Key, -Value, -Tree)
%! rb_del_max(+Tree0, -Key, -Value, -Tree)
%  Removes the least or the greatest key.
rb_del_min(Tree0, Key, Value, Tree) :- rb_min(Tree0, Key, Value), rb_delete(Tree0, Key, Tree).

rb_del_max(Tree0, Key, Value, Tree) :- rb_max(Tree0, Key, Value), rb_delete(Tree0, Key, Tree).

% Removing from a black node takes one black level away; removing from a red one does not.
remove(node(_, Left, K, V, Right), Key, Value, Node) :-
    compare(Order, Key, K),
    (   Order == (<)
    ->  remove(Left, Key, Value, New),
        ( Left = node(black, _, _, _, _) -> short_left(New, K, V, Right, Node) ; Node = node(red, New, K, V, Right) )
    ;   Order == (>)
    ->  remove(Right, Key, Value, New),
        ( Right = node(black, _, _, _, _) -> short_right(Left, K, V, New, Node) ; Node = node(red, Left, K, V, New) )
    ;   Value = V,
        fuse(Left, Right, Node)
    ).

short_left(Left, K, V, Right, Node) :-
    (   Left = node(red, A, AK, AV, B)
    ->  Node = node(red, node(black, A, AK, AV, B), K, V, Right)
    ;   Right = node(black, A, AK, AV, B)
    ->  balance_right(Left, K, V, node(red, A, AK, AV, B), Node)
    ;   Right = node(red, node(black, A, AK, AV, B), BK, BV, node(black, C, CK, CV, D)),
        balance_right(B, BK, BV, node(red, C, CK, CV, D), New),
        Node = node(red, node(black, Left, K, V, A), AK, AV, New)
    ).

short_right(Left, K, V, Right, Node) :-
    (   Right = node(red, A, AK, AV, B)
    ->  Node = node(red, Left, K, V, node(black, A, AK, AV, B))
    ;   Left = node(black, A, AK, AV, B)
    ->  balance_left(node(red, A, AK, AV, B), K, V, Right, Node)
    ;   Left = node(red, node(black, A, AK, AV, B), BK, BV, node(black, C, CK, CV, D)),
        balance_left(node(red, A, AK, AV, B), BK, BV, C, New),
        Node = node(red, New, CK, CV, node(black, D, K, V, Right))
    ).

fuse(Left, Right, Node) :-
    (   Left == nil -> Node = Right
    ;   Right == nil -> Node = Left
    ;   Left = node(Colour, A, AK, AV, B), Right = node(Colour, C, CK, CV, D)
    ->  fuse(B, C, Middle),
        (   Middle = node(red, E, EK, EV, F)
        ->  Node = node(red, node(Colour, A, AK, AV, E), EK, EV, node(Colour, F, CK, CV, D))
        ;   Colour == red
        ->  Node = node(red, A, AK, AV, node(red, Middle, CK, CV, D))
        ;   short_left(A, AK, AV, node(black, Middle, CK, CV, D), Node)
        )
    ;   Right = node(red, C, CK, CV, D)
    ->  Node = node(red, Middle, CK, CV, D), fuse(Left, C, Middle)
    ;   Left = node(red, A, AK, AV, B),
        Node = node(red, A, AK, AV, Middle), fuse(B, Right, Middle)
    ).

%! rb_visit(+Tree, -Pairs)
%! rb_keys(+Tree, -Keys)
%! rb_size(+Tree, -Size)
%  The pairs or the keys in order, or their number.
rb_visit(rb(Root), Pairs) => pairs(Root, [], Pairs).

rb_keys(Tree, Keys) :- rb_visit(Tree, Pairs), pairs_keys(Pairs, Keys).

rb_size(rb(Root), Size) => size(Root, 0, Size).

pairs(nil, List, List).
pairs(node(_, Left, K, V, Right), Tail, List) :- pairs(Right, Tail, Later), pairs(Left, [K-V|Later], List).

size(nil, Size, Size).
size(node(_, Left, _, _, Right), Size0, Size) :- size(Left, Size0, Size1), Size2 is Size1 + 1, size(Right, Size2, Size).

%! rb_map(+Tree, :Test)
%! rb_map(+Tree0, :Function, -Tree)
%  As maplist/2,3, over the values.
rb_map(Tree, Test) :- rb_visit(Tree, Pairs), pairs_values(Pairs, Values), maplist(Test, Values).

rb_map(rb(Root0), Function, Tree) => Tree = rb(Root), map(Root0, Function, Root).

map(nil, _, nil).
map(node(Colour, Left0, K, V0, Right0), Function, node(Colour, Left, K, V, Right)) :-
    map(Left0, Function, Left),
    call(Function, V0, V),
    map(Right0, Function, Right).

%! rb_fold(:Goal, +Tree, +Start, -End)
%  As foldl/4, over the `Key-Value` pairs in order.
rb_fold(Goal, Tree, Start, End) :- rb_visit(Tree, Pairs), foldl(Goal, Pairs, Start, End).

%! rb_clone(+Tree, -Clone, -Pairs)
%  Clone has the keys of Tree with fresh values, and Pairs lists them.
rb_clone(Tree, Clone, Pairs) :- rb_map(Tree, fresh, Clone), rb_visit(Clone, Pairs).

fresh(_, _).

%! list_to_rbtree(+Pairs, -Tree)
%! ord_list_to_rbtree(+Pairs, -Tree)
%  Tree holds the `Key-Value` pairs, which for ord_list_to_rbtree/2 are in order.
list_to_rbtree(Pairs, Tree) :- sort(Pairs, Sorted), ord_list_to_rbtree(Sorted, Tree).

ord_list_to_rbtree(Pairs, rb(Root)) :-
    '$expect'(list, Pairs, ord_list_to_rbtree/2),
    ( member(Pair, Pairs), \+ ( nonvar(Pair), Pair = _-_ ) -> must_be(pair, Pair) ; true ),
    length(Pairs, Size),
    FullLevels is msb(Size + 1),
    build(Size, FullLevels, Pairs, _, Root).

build(Size, FullLevels, Pairs, Rest, Node) :-
    (   Size =:= 0
    ->  Rest = Pairs, Node = nil
    ;   OnLeft is Size >> 1,
        OnRight is Size - 1 - OnLeft,
        Below is FullLevels - 1,
        ( FullLevels > 0 -> Colour = black ; Colour = red ),
        Node = node(Colour, Left, K, V, Right),
        build(OnLeft, Below, Pairs, [K-V|Later], Left),
        build(OnRight, Below, Later, Rest, Right)
    ).
