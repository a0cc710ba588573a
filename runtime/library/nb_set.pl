:- module(nb_set, [empty_nb_set/1, add_nb_set/2, add_nb_set/3, gen_nb_set/2, size_nb_set/2, nb_set_to_list/2]).

% A set is nb_set(Buckets, Size). Each argument of Buckets is a list of the keys that hash to it.

%! empty_nb_set(?Set)
%  Set is an empty set whose additions survive backtracking.
empty_nb_set(Set) :-
    (   var(Set)
    ->  buckets(8, Buckets),
        Set = nb_set(Buckets, 0)
    ;   size_nb_set(Set, 0)
    ).

buckets(Count, Buckets) :- length(Lists, Count), maplist(=([]), Lists), Buckets =.. [buckets|Lists].

%! add_nb_set(+Key, +Set)
%! add_nb_set(+Key, +Set, ?New)
%  Adds a copy of Key, unless Set has a variant of it. New tells which happened; with `false`, only tests.
add_nb_set(Key, Set) :- add_nb_set(Key, Set, _).

add_nb_set(Key, Set, New) :-
    Set = nb_set(Buckets, Size0),
    bucket(Buckets, Key, Index, Keys),
    (   member(Old, Keys), Old =@= Key
    ->  New = false
    ;   New = true,
        nb_setarg(Index, Buckets, [Key|Keys]),
        Size is Size0 + 1,
        nb_setarg(2, Set, Size),
        ( functor(Buckets, _, Size) -> grow(Set) ; true )
    ).

bucket(Buckets, Key, Index, Keys) :-
    functor(Buckets, _, Count),
    '$variant_hash'(Key, Hash),
    Index is Hash mod Count + 1,
    arg(Index, Buckets, Keys).

grow(Set) :-
    keys(Set, Keys),
    size_nb_set(Set, Size),
    Count is Size * 4,
    buckets(Count, Buckets),
    maplist(place(Buckets), Keys),
    nb_setarg(1, Set, Buckets).

place(Buckets, Key) :- bucket(Buckets, Key, Index, Keys), setarg(Index, Buckets, [Key|Keys]).

keys(nb_set(Buckets, _), Keys) :- Buckets =.. [_|Lists], append(Lists, Keys).

%! nb_set_to_list(+Set, -Keys)
%! gen_nb_set(+Set, ?Key)
%! size_nb_set(+Set, -Size)
%  The keys in order, each of them, or their number.
nb_set_to_list(Set, Sorted) :- keys(Set, Keys), sort(Keys, Sorted).

gen_nb_set(Set, Key) :- nb_set_to_list(Set, Keys), member(Key, Keys).

size_nb_set(nb_set(_, Size), Size).
