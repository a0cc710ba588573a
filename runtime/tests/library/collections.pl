letters(Assoc) :- list_to_assoc([a-1, b-2, c-3, d-4], Assoc).
rb_letters(Tree) :- list_to_rbtree([a-1, b-2, c-3, d-4], Tree).
graph(Graph) :- vertices_edges_to_ugraph([], [a-b, a-c, b-d, c-d], Graph).

% Toggles 1,500 pseudo-random keys, checking the tree's invariants at each step.
churn(Kind, Size, Sum) :-
    numlist(1, 1500, Steps),
    ( Kind == assoc -> empty_assoc(Empty) ; rb_new(Empty) ),
    foldl(toggle(Kind), Steps, Empty, Tree),
    ( Kind == assoc -> assoc_to_keys(Tree, Keys) ; rb_keys(Tree, Keys) ),
    length(Keys, Size),
    sum_list(Keys, Sum).

toggle(Kind, Step, Old, New) :-
    Key is Step * Step * Step mod 10007 mod 61,
    (   Kind == assoc
    ->  ( del_assoc(Key, Old, _, New) -> true ; put_assoc(Key, Old, Step, New) ), is_assoc(New)
    ;   ( rb_delete(Old, Key, New) -> true ; rb_insert_new(Old, Key, Step, New) ), is_rbtree(New)
    ).

% The order of equal priorities decides which of two equally good paths a search reports.
heap_ties(Keys) :-
    findall(P-K, ( between(1, 24, K), P is K * K mod 7 mod 3 ), Pairs),
    list_to_heap(Pairs, Heap),
    heap_to_list(Heap, Sorted),
    pairs_values(Sorted, Keys).
