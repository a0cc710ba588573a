:- module(dicts, [
    dict_size/2, dict_keys/2, dict_same_keys/2, mapdict/2, mapdict/3, mapdict/4, dicts_same_tag/2, dicts_same_keys/2,
    dicts_to_same_keys/3, dict_fill/4, dict_no_fill/3, dicts_join/3, dicts_join/4, dicts_slice/3, dicts_to_compounds/4
]).

:- meta_predicate
    mapdict(2, +), mapdict(3, +, ?), mapdict(4, +, ?, ?), dicts_to_same_keys(+, 3, -), dicts_to_compounds(?, ?, 3, ?).

%! dict_size(+Dict, -Count)
%! dict_keys(+Dict, -Keys)
%  The number of the keys of Dict, and their ordered set.
dict_size(Dict, Count) :- must_be(dict, Dict), functor(Dict, _, Arity), Count is Arity // 2.

dict_keys(Dict, Keys) :- must_be(dict, Dict), dict_pairs(Dict, _, Pairs), pairs_keys(Pairs, Keys).

%! dict_same_keys(?A, ?B)
%  The dicts have the same keys. An unbound one becomes a dict of variables.
dict_same_keys(A, B) :-
    (   var(A), nonvar(B) -> dict_same_keys(B, A)
    ;   dict_keys(A, Keys), pairs_keys(Pairs, Keys), dict_pairs(B, _, Pairs)
    ).

%! mapdict(:Goal, +Dict)
%! mapdict(:Goal, +Dict, ?Dict2)
%! mapdict(:Goal, +Dict, ?Dict2, ?Dict3)
%  Calls Goal with each key and its value in each dict. The dicts have the same keys and tag.
mapdict(Goal, Dict) :- columns([Dict], Keys, [Values]), maplist(Goal, Keys, Values).
mapdict(Goal, A, B) :- columns([A, B], Keys, [As, Bs]), maplist(Goal, Keys, As, Bs).
mapdict(Goal, A, B, C) :- columns([A, B, C], Keys, [As, Bs, Cs]), maplist(Goal, Keys, As, Bs, Cs).

columns(Dicts, Keys, Columns) :-
    ( member(Given, Dicts), nonvar(Given) -> true ; Dicts = [Given|_] ),
    dict_keys(Given, Keys),
    maplist(column(_, Keys), Dicts, Columns).

column(Tag, Keys, Dict, Values) :- pairs_keys_values(Pairs, Keys, Values), dict_pairs(Dict, Tag, Pairs).

%! dicts_same_tag(+Dicts, ?Tag)
%! dicts_same_keys(+Dicts, ?Keys)
%  Each of Dicts has this tag, or these keys.
dicts_same_tag(Dicts, Tag) :- maplist(has_tag(Tag), Dicts).

has_tag(Tag, Dict) :- is_dict(Dict, Tag).

dicts_same_keys(Dicts, Keys) :- maplist(has_keys(Keys), Dicts).

has_keys(Keys, Dict) :- dict_keys(Dict, Keys).

%! dicts_to_same_keys(+Dicts, :OnEmpty, -Filled)
%  Gives each dict the keys of all. `call(OnEmpty, Key, Dict, Value)` supplies what is missing.
dicts_to_same_keys(Dicts, OnEmpty, Filled) :-
    all_keys(Dicts, Keys),
    maplist(filled(Keys, OnEmpty), Dicts, Filled).

all_keys(Dicts, Keys) :- maplist(dict_keys, Dicts, Each), append(Each, All), sort(All, Keys).

filled(Keys, OnEmpty, Dict, Full) :-
    maplist(value(OnEmpty, Dict), Keys, Values),
    is_dict(Dict, Tag),
    column(Tag, Keys, Full, Values).

value(OnEmpty, Dict, Key, Value) :- ( get_dict(Key, Dict, Own) -> Value = Own ; call(OnEmpty, Key, Dict, Value) ).

%! dict_fill(+Default, +Key, +Dict, -Value)
%! dict_no_fill(+Key, +Dict, -Value)
%  Ways to supply a missing value: a copy of Default, or an existence error.
dict_fill(Default, _, _, Value) :- copy_term(Default, Value).

dict_no_fill(Key, Dict, Value) :- get_dict_ex(Key, Dict, Value).

%! dicts_join(+Key, +Dicts, -Joined)
%! dicts_join(+Key, +Dicts1, +Dicts2, -Joined)
%  Merges the dicts that have the same value for Key, and sorts them by it. Fails if two disagree on another key.
dicts_join(Key, Dicts, Joined) :-
    must_be(list, Dicts),
    sort(Key, @=<, Dicts, Sorted),
    join(Sorted, Key, Joined).

dicts_join(Key, First, Second, Joined) :-
    must_be(list, First),
    append(First, Second, Dicts),
    dicts_join(Key, Dicts, Joined).

join([], _, []).
join([Dict|Dicts], Key, Joined) :-
    (   Dicts = [Next|More], get_dict(Key, Dict, This), get_dict(Key, Next, That), This == That
    ->  Dict >:< Next, put_dict(Next, Dict, Both), join([Both|More], Key, Joined)
    ;   Joined = [Dict|Rest], join(Dicts, Key, Rest)
    ).

%! dicts_slice(+Keys, +Dicts, -Slices)
%  Keeps only these keys of each dict.
dicts_slice(Keys, Dicts, Slices) :- sort(Keys, Set), maplist(slice(Set), Dicts, Slices).

slice(Keys, Dict, Slice) :-
    dict_pairs(Dict, Tag, Pairs),
    include(is_among(Keys), Pairs, Kept),
    dict_pairs(Slice, Tag, Kept).

is_among(Keys, Key-_) :- ord_memberchk(Key, Keys).

%! dicts_to_compounds(?Dicts, ?Keys, :OnEmpty, ?Compounds)
%  Each compound is named by its dict's tag, or else `row`, and has the values of Keys. Unbound, Keys is all that occur.
dicts_to_compounds(Dicts, Keys, OnEmpty, Compounds) :-
    ( var(Keys) -> must_be(list, Dicts), all_keys(Dicts, Keys) ; true ),
    maplist(row(Keys, OnEmpty), Dicts, Compounds).

row(Keys, OnEmpty, Dict, Compound) :-
    (   var(Dict)
    ->  compound_name_arguments(Compound, Tag, Values), column(Tag, Keys, Dict, Values)
    ;   maplist(value(OnEmpty, Dict), Keys, Values),
        ( is_dict(Dict, Tag), atom(Tag) -> Name = Tag ; Name = row ),
        compound_name_arguments(Compound, Name, Values)
    ).
