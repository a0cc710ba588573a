:- module(pairs, [
    pairs_keys_values/3, pairs_keys/2, pairs_values/2, group_pairs_by_key/2, transpose_pairs/2,
    map_list_to_pairs/3
]).

:- meta_predicate map_list_to_pairs(2, +, -).

%! pairs_keys_values(?Pairs, ?Keys, ?Values)
%  Pairs is the list of `Key-Value`.
pairs_keys_values(Pairs, Keys, Values) :-
    (   nonvar(Pairs) -> unzip(Pairs, Keys, Values)
    ;   nonvar(Keys) -> zip_keys(Keys, Values, Pairs)
    ;   zip_values(Values, Keys, Pairs)
    ).

unzip([], [], []).
unzip([K-V|Pairs], [K|Ks], [V|Vs]) :- unzip(Pairs, Ks, Vs).

zip_keys([], [], []).
zip_keys([K|Ks], [V|Vs], [K-V|Pairs]) :- zip_keys(Ks, Vs, Pairs).

zip_values([], [], []).
zip_values([V|Vs], [K|Ks], [K-V|Pairs]) :- zip_values(Vs, Ks, Pairs).

%! pairs_keys(?Pairs, ?Keys)
%! pairs_values(?Pairs, ?Values)
%  The keys, or the values, of a list of `Key-Value`.
pairs_keys([], []).
pairs_keys([K-_|Pairs], [K|Ks]) :- pairs_keys(Pairs, Ks).

pairs_values([], []).
pairs_values([_-V|Pairs], [V|Vs]) :- pairs_values(Pairs, Vs).

%! group_pairs_by_key(+Pairs, -Groups)
%  Groups has a `Key-Values` for each run of pairs with identical keys.
group_pairs_by_key([], []).
group_pairs_by_key([K-V|Pairs], [K-[V|Vs]|Groups]) :- group(Pairs, K, Vs, Groups).

group([], _, [], []).
group([K-V|Pairs], Key, Values, Groups) :-
    (   K == Key
    ->  Values = [V|Vs],
        group(Pairs, Key, Vs, Groups)
    ;   Values = [],
        Groups = [K-[V|Vs]|Rest],
        group(Pairs, K, Vs, Rest)
    ).

%! transpose_pairs(+Pairs, -Transposed)
%  Swaps each key with its value, and sorts on the new keys.
transpose_pairs(Pairs, Transposed) :- swapped(Pairs, Swapped), keysort(Swapped, Transposed).

swapped([], []).
swapped([K-V|Pairs], [V-K|Swapped]) :- swapped(Pairs, Swapped).

%! map_list_to_pairs(:Function, +List, -Pairs)
%  Pairs has a `Key-X` for each X of List, where `call(Function, X, Key)`.
map_list_to_pairs(Function, List, Pairs) :- keyed(List, Function, Pairs).

keyed([], _, []).
keyed([X|Xs], Function, [Key-X|Pairs]) :- call(Function, X, Key), keyed(Xs, Function, Pairs).
