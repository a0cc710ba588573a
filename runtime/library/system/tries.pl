:- module('$tries', [
    trie_new/1, trie_destroy/1, is_trie/1, trie_insert/2, trie_insert/3, trie_update/3, trie_lookup/3,
    trie_delete/3, trie_gen/2, trie_gen/3, trie_property/2
]).

% An entry's first argument hashes the trie's number and its key together. Its last is the value, with its attributes.
:- dynamic entry/4, live/1.

%! trie_new(-Trie)
%! trie_destroy(+Trie)
%! is_trie(@Term)
%  A trie maps terms, up to the names of their variables, to values. It lasts until it is destroyed.
trie_new('$trie'(Number)) :- flag('$trie', Number, Number + 1), assertz(live(Number)).

trie_destroy(Trie) :- number_of(Trie, Number), retractall(entry(_, Number, _, _)), retractall(live(Number)).

is_trie(Term) :- ground(Term), Term = '$trie'(Number), live(Number).

number_of(Trie, Number) :-
    (   is_trie(Trie) -> Trie = '$trie'(Number)
    ;   var(Trie) -> instantiation_error(Trie)
    ;   Trie = '$trie'(_) -> existence_error(trie, Trie)
    ;   type_error(trie, Trie)
    ).

place(Trie, Key, Number, Hash) :-
    number_of(Trie, Number),
    ( term_attvars(Key, []) -> '$variant_hash'(Number-Key, Hash) ; type_error(free_of_attvar, Key) ).

add(Hash, Number, Key, Value) :-
    '$attribute_pairs'(Value, Pairs),
    assertz(entry(Hash, Number, Key, Value-Pairs)).

unpacked(Stored-Pairs, Value) :- '$restore_attributes'(Pairs), Value = Stored.

stored(Hash, Number, Key, Value, Reference) :-
    % In a compiled program, clause/3 finds the predicate only once it has been called.
    \+ \+ entry(Hash, _, _, _),
    clause(entry(Hash, Number, Found, Stored), true, Reference),
    Found =@= Key,
    !,
    unpacked(Stored, Value).

%! trie_insert(+Trie, +Key)
%! trie_insert(+Trie, +Key, +Value)
%  Adds Key, or fails if it is there. It is an error if it is there with another value.
trie_insert(Trie, Key) :- trie_insert(Trie, Key, true).

trie_insert(Trie, Key, Value) :-
    place(Trie, Key, Number, Hash),
    (   stored(Hash, Number, Key, Old, _)
    ->  Old \=@= Value,
        permission_error(modify, trie_key, Key)
    ;   add(Hash, Number, Key, Value)
    ).

%! trie_update(+Trie, +Key, +Value)
%! trie_lookup(+Trie, +Key, -Value)
%! trie_delete(+Trie, +Key, ?Value)
%  Sets, gets or removes the value of Key.
trie_update(Trie, Key, Value) :-
    place(Trie, Key, Number, Hash),
    ( stored(Hash, Number, Key, _, Reference) -> erase(Reference) ; true ),
    add(Hash, Number, Key, Value).

trie_lookup(Trie, Key, Value) :-
    place(Trie, Key, Number, Hash),
    entry(Hash, Number, Found, Stored),
    Found =@= Key,
    !,
    unpacked(Stored, Value).

trie_delete(Trie, Key, Value) :-
    place(Trie, Key, Number, Hash),
    stored(Hash, Number, Key, Stored, Reference),
    Value = Stored,
    erase(Reference).

%! trie_gen(+Trie, ?Key)
%! trie_gen(+Trie, ?Key, -Value)
%  Gives each key that unifies with Key.
trie_gen(Trie, Key) :- trie_gen(Trie, Key, _).

trie_gen(Trie, Key, Value) :- number_of(Trie, Number), entry(_, Number, Key, Stored), unpacked(Stored, Value).

%! trie_property(+Trie, ?Property)
%  Trie has `value_count(N)` keys.
trie_property(Trie, value_count(Count)) :- aggregate_all(count, trie_gen(Trie, _), Count).
