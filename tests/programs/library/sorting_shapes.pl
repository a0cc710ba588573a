% Sorting goes by words made from the keys' leaves. It must agree with compare/3 on keys of every shape.
:- initialization(main).

leaf(texts, Leaf) :- random_member(Leaf, ['', a, 'a\0\', abcdefg, abcdefgh, 'abcdefg\0\', abcdefghijklmno, abcdefghijklmnp, é]).
leaf(strings, Leaf) :- leaf(texts, Atom), atom_string(Atom, Leaf).
leaf(integers, Leaf) :- random_between(-2, 2, Leaf).
leaf(floats, Leaf) :- random_member(Leaf, [-1.5, -0.0, 0.0, 1.0e300]).
leaf(mixed, Leaf) :- random_member(Leaf, [1, 1.0, a, "a", g(1), 100000000000000000000, []]).
leaf(lists, Leaf) :- random_between(6, 9, Length), length(Leaf, Length), maplist(random_between(0, 1), Leaf).

key(A-B, f(g(X, same), Y)) :- leaf(A, X), leaf(B, Y).

insert(Order, Pair, Before, After) :-
    (   Before = [First|Rest], Pair = Key-_, First = Other-_, call(Order, Other, Key)
    ->  After = [First|More], insert(Order, Pair, Rest, More)
    ;   After = [Pair|Before]
    ).

agrees(Kinds) :-
    findall(Key-N, ( between(1, 60, N), key(Kinds, Key) ), Pairs),
    forall(member(Order, [@=<, @>=]),
           ( foldl(insert(Order), Pairs, [], Wanted), sort(1, Order, Pairs, Sorted), Sorted == Wanted )),
    pairs_keys(Pairs, Keys),
    sort(Keys, Set),
    predsort(compare, Keys, Same),
    Set == Same.

main :-
    set_random(seed(1)),
    Kinds = [texts, strings, integers, floats, mixed, lists],
    findall(A-B, ( member(A, Kinds), member(B, Kinds), \+ agrees(A-B) ), Wrong),
    print(wrong(Wrong)), nl.
