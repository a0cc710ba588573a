:- module(hashtable, [
    ht_new/1, ht_is_hashtable/1, ht_size/2, ht_put/3, ht_put/5, ht_put_new/3, ht_update/4, ht_get/3, ht_del/3,
    ht_gen/3, ht_pairs/2, ht_keys/2
]).

% A table is ht(Size, Buckets). Each argument of Buckets is a list of Key-Value.

%! ht_new(-Table)
%! ht_is_hashtable(@Term)
%! ht_size(+Table, -Size)
%  A hash table is changed in place, and backtracking undoes the changes.
ht_new(ht(0, Buckets)) :- buckets(8, Buckets).

buckets(Count, Buckets) :- length(Lists, Count), maplist(=([]), Lists), Buckets =.. [buckets|Lists].

ht_is_hashtable(Term) :- nonvar(Term), Term = ht(Size, Buckets), integer(Size), compound(Buckets).

ht_size(ht(Size, _), Size).

bucket(Buckets, Key, Index, Pairs) :-
    ( var(Key) -> instantiation_error(Key) ; '$variant_hash'(Key, Hash) ),
    functor(Buckets, _, Count),
    Index is Hash mod Count + 1,
    arg(Index, Buckets, Pairs).

taken([Pair|Pairs], Key, Value, Others) :-
    Pair = Its-Found,
    ( Its == Key -> Value = Found, Others = Pairs ; Others = [Pair|More], taken(Pairs, Key, Value, More) ).

%! ht_get(+Table, +Key, -Value)
%  Key has Value.
ht_get(ht(_, Buckets), Key, Value) :-
    bucket(Buckets, Key, _, Pairs),
    taken(Pairs, Key, Found, _),
    Value = Found.

%! ht_put(+Table, +Key, +Value)
%! ht_put(+Table, +Key, +Value, +IfNew, -Old)
%! ht_put_new(+Table, +Key, +Value)
%! ht_update(+Table, +Key, ?Old, +New)
%  Gives Key a value: in any case, only if it has none, or only if it has one.
ht_put(Table, Key, Value) :- ht_put(Table, Key, Value, _, _).

ht_put(Table, Key, Value, IfNew, Old) :-
    Table = ht(Size0, Buckets),
    bucket(Buckets, Key, Index, Pairs),
    (   taken(Pairs, Key, Found, Others)
    ->  Old = Found,
        setarg(Index, Buckets, [Key-Value|Others])
    ;   Old = IfNew,
        setarg(Index, Buckets, [Key-Value|Pairs]),
        Size is Size0 + 1,
        setarg(1, Table, Size),
        ( functor(Buckets, _, Size) -> grow(Table) ; true )
    ).

ht_put_new(Table, Key, Value) :- \+ ht_get(Table, Key, _), ht_put(Table, Key, Value).

ht_update(Table, Key, Old, New) :- ht_get(Table, Key, Old), ht_put(Table, Key, New).

grow(Table) :-
    unsorted(Table, Pairs),
    ht_size(Table, Size),
    Count is Size * 4,
    buckets(Count, Buckets),
    maplist(place(Buckets), Pairs),
    setarg(2, Table, Buckets).

place(Buckets, Key-Value) :- bucket(Buckets, Key, Index, Pairs), setarg(Index, Buckets, [Key-Value|Pairs]).

unsorted(ht(_, Buckets), Pairs) :- Buckets =.. [_|Lists], append(Lists, Pairs).

%! ht_del(+Table, +Key, -Value)
%  Removes Key, which had Value.
ht_del(Table, Key, Value) :-
    Table = ht(Size0, Buckets),
    bucket(Buckets, Key, Index, Pairs),
    taken(Pairs, Key, Found, Others),
    Value = Found,
    setarg(Index, Buckets, Others),
    Size is Size0 - 1,
    setarg(1, Table, Size).

%! ht_pairs(?Table, ?Pairs)
%! ht_keys(+Table, -Keys)
%! ht_gen(+Table, ?Key, ?Value)
%  The contents, in the order of the keys. ht_pairs/2 also makes a table.
ht_pairs(Table, Pairs) :-
    (   var(Table)
    ->  must_be(list, Pairs),
        ht_new(Table),
        maplist(put_pair(Table), Pairs)
    ;   unsorted(Table, Unsorted),
        keysort(Unsorted, Pairs)
    ).

put_pair(Table, Key-Value) :- ht_put(Table, Key, Value).

ht_keys(Table, Keys) :- ht_pairs(Table, Pairs), pairs_keys(Pairs, Keys).

ht_gen(Table, Key, Value) :- ht_pairs(Table, Pairs), member(Key-Value, Pairs).
