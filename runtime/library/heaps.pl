:- module(heaps, [
    empty_heap/1, singleton_heap/3, is_heap/1, heap_size/2, add_to_heap/4, get_from_heap/4,
    delete_from_heap/4, min_of_heap/3, min_of_heap/5, merge_heaps/3, list_to_heap/2, heap_to_list/2
]).

% A heap is heap(Tree, Size), and a tree is nil or t(Key, Priority, Subtrees). See Fredman, Sedgewick,
% Sleator and Tarjan, "The pairing heap: a new form of self-adjusting heap".

%! empty_heap(?Heap)
%  Heap is empty.
empty_heap(heap(nil, 0)).

%! singleton_heap(?Heap, ?Priority, ?Key)
%  Heap holds only Key.
singleton_heap(heap(t(Key, Priority, []), 1), Priority, Key).

%! is_heap(@Term)
%  Term is a heap.
is_heap(Term) :-
    nonvar(Term),
    Term = heap(Tree, Size),
    integer(Size),
    nonvar(Tree),
    ( Tree == nil -> Size =:= 0 ; Tree = t(_, Least, _), not_below(Least, Tree) ).

not_below(Least, Tree) :-
    nonvar(Tree),
    Tree = t(_, Priority, Subtrees),
    Least @=< Priority,
    is_list(Subtrees),
    maplist(not_below(Priority), Subtrees).

%! heap_size(+Heap, -Size)
%  Heap holds Size keys.
heap_size(heap(_, Size), Size).

%! add_to_heap(+Heap0, +Priority, ?Key, -Heap)
%  Heap is Heap0 with Key.
add_to_heap(heap(Tree0, Size0), Priority, Key, heap(Tree, Size)) :-
    Size is Size0 + 1,
    meld(Tree0, t(Key, Priority, []), Tree).

%! get_from_heap(+Heap0, ?Priority, ?Key, -Heap)
%  Removes the key whose priority is least in the standard order.
get_from_heap(heap(t(Key, Priority, Subtrees), Size0), Priority, Key, heap(Tree, Size)) :-
    Size is Size0 - 1,
    meld_all(Subtrees, Tree).

%! delete_from_heap(+Heap0, ?Priority, +Key, -Heap)
%  Removes Key, in linear time.
delete_from_heap(Heap0, Priority, Key, Heap) :-
    get_from_heap(Heap0, P, K, Rest),
    (   P = Priority, K = Key
    ->  Heap = Rest
    ;   delete_from_heap(Rest, Priority, Key, Others),
        add_to_heap(Others, P, K, Heap)
    ).

%! min_of_heap(+Heap, ?Priority, ?Key)
%! min_of_heap(+Heap, ?Priority1, ?Key1, ?Priority2, ?Key2)
%  The key with the least priority, or the two with the least.
min_of_heap(heap(t(Key, Priority, _), _), Priority, Key).

min_of_heap(Heap, Priority1, Key1, Priority2, Key2) :-
    get_from_heap(Heap, Priority1, Key1, Rest),
    min_of_heap(Rest, Priority2, Key2).

%! merge_heaps(+Heap1, +Heap2, -Heap)
%  Heap holds the keys of both.
merge_heaps(heap(Tree1, Size1), heap(Tree2, Size2), heap(Tree, Size)) :-
    Size is Size1 + Size2,
    meld(Tree1, Tree2, Tree).

%! list_to_heap(+Pairs, -Heap)
%! heap_to_list(+Heap, -Pairs)
%  Heap holds the `Priority-Key` pairs. heap_to_list/2 gives them in order.
list_to_heap(Pairs, Heap) :-
    '$expect'(list, Pairs, list_to_heap/2),
    foldl(add_pair, Pairs, heap(nil, 0), Heap).

add_pair(Priority-Key, Heap0, Heap) :- add_to_heap(Heap0, Priority, Key, Heap).

heap_to_list(heap(Tree, _), Pairs) :- drain(Tree, Pairs).

drain(nil, []).
drain(t(Key, Priority, Subtrees), [Priority-Key|Pairs]) :- meld_all(Subtrees, Tree), drain(Tree, Pairs).

meld(A, B, Tree) :-
    (   A = t(KeyA, PriorityA, UnderA), B = t(KeyB, PriorityB, UnderB)
    ->  ( PriorityA @< PriorityB -> Tree = t(KeyA, PriorityA, [B|UnderA]) ; Tree = t(KeyB, PriorityB, [A|UnderB]) )
    ;   A == nil -> Tree = B
    ;   Tree = A
    ).

meld_all([], nil).
meld_all([A|Trees], Tree) :-
    (   Trees = [B|Others]
    ->  meld(A, B, Pair),
        meld_all(Others, Rest),
        meld(Pair, Rest, Tree)
    ;   Tree = A
    ).
