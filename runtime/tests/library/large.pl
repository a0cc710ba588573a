% Terms too deep for native recursion, and terms whose trees are too large to walk.

nest(N, Leaf, Term) :- ( N =:= 0 -> Term = Leaf ; M is N - 1, Term = s(Inner, N), nest(M, Leaf, Inner) ).

shared(N, Leaf, Term) :- ( N =:= 0 -> Term = Leaf ; M is N - 1, Term = n(Half, Half), shared(M, Leaf, Half) ).

inspect(A, X, B, Y) :-
    term_variables(A, [V]), V == X,
    \+ ground(A), acyclic_term(A), A =@= B, subsumes_term(A, B), \+ ?=(A, B),
    unifiable(A, B, [_]), \+ unify_with_occurs_check(X, A), term_attvars(A, []),
    \+ \+ ( unify_with_occurs_check(A, B), X == Y ),
    \+ \+ ( X = 1, Y = 1, sort([A, B], [_]) ),
    numbervars(B, 0, 1).

% Keys of each shape that sorting treats apart, checked against predsort/3.
key(integers, N, Key) :- Key is N * 7919 mod 101 - 50.
key(floats, N, Key) :- Key is (N * 7919 mod 101 - 50) / 4.0.
key(atoms, N, Key) :- key(integers, N, M), atom_concat(a_long_prefix_é, M, Key).
key(strings, N, Key) :- key(integers, N, M), number_string(M, Key).
key(pairs, N, A-B) :- A is N mod 7, key(strings, N, B).
key(lists, N, Key) :- key(strings, N, Text), string_codes(Text, Key).
key(mixed, N, Key) :- Kind is N mod 5, nth0(Kind, [integers, floats, atoms, pairs, lists], Shape), key(Shape, N, Key).

sorts(Shape) :-
    findall(Key-N, ( between(1, 300, N), key(Shape, N, Key) ), Pairs),
    predsort(compare, Pairs, Stable), keysort(Pairs, Stable), msort(Pairs, Stable),
    pairs_keys(Pairs, Keys), predsort(compare, Keys, Unique), sort(Keys, Unique),
    reverse(Unique, Descending), sort(0, @>, Keys, Descending).

% Reads a long text by position, forwards and backwards.
steps(Text) :-
    string_chars(Text, Chars),
    findall(C, sub_atom(Text, _, 1, _, C), Chars),
    string_length(Text, Length),
    findall(C, ( between(1, Length, I), Before is Length - I, sub_atom(Text, Before, 1, _, C) ), Backwards),
    reverse(Backwards, Chars).
