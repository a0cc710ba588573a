:- module('$dicts', [get_dict/3, del_dict/4, '.'/3, '$dict_call'/3, '$dict_function'/3]).

%! get_dict(?Key, +Dict, ?Value)
%  Key has Value in Dict. An unbound Key is each key in turn, in the standard order.
get_dict(Key, Dict, Value) :- nonvar(Key), !, '$get_dict'(Key, Dict, Value).
get_dict(Key, Dict, Value) :- each_entry(Key, Dict, Value).

each_entry(Key, Dict, Value) :-
    ( is_dict(Dict) -> true ; '$get_dict'(Key, Dict, Value) ),
    functor(Dict, _, Arity),
    Count is Arity // 2,
    between(1, Count, Index),
    Before is 2 * Index,
    Place is Before + 1,
    arg(Place, Dict, Key),
    arg(Before, Dict, Value).

%! del_dict(?Key, +Dict, ?Value, -Rest)
%  Key has Value in Dict, and Rest has the other entries.
del_dict(Key, Dict, Value, Rest) :-
    ( var(Key), is_dict(Dict) -> each_entry(Key, Dict, Value) ; true ),
    '$del_dict'(Key, Dict, Value, Rest).

%! '.'(+Dict, ?Function, -Value)
%  Value is what `Dict.Function` stands for in a clause.
'.'(Dict, Function, Value) :- '$dict_call'(Dict, Function, Value).

'$dict_call'(Data, Function, Value) :-
    (   ( atom(Function) ; integer(Function) ) -> '$dict_field'(Data, Function, Value)
    ;   var(Function) -> as_dict(Data, Dict), each_entry(Function, Dict, Value)
    ;   is_standard(Function) -> '$dict_function'(Data, Function, Value)
    ;   as_dict(Data, Dict),
        is_dict(Dict, Tag),
        (   atom(Tag) -> call(Tag:Function, Dict, Value)
        ;   throw(error(existence_error(dict_function, Function, Dict), _))
        )
    ).

is_standard(get(_)).
is_standard(get(_, _)).
is_standard(put(_)).
is_standard(put(_, _)).

'$dict_function'(Data, Function, Value) :- as_dict(Data, Dict), standard(Function, Dict, Value).

standard(get(Path), Dict, Value) :- get_path(Path, Dict, Value).
standard(get(Path, Default), Dict, Value) :- ( get_path(Path, Dict, Found) *-> Value = Found ; Value = Default ).
standard(put(Entries), Dict, New) :- put_dict(Entries, Dict, New).
standard(put(Path, Value), Dict, New) :- keys(Path, Keys, []), put_path(Keys, Dict, Value, New).

as_dict(Data, Dict) :-
    (   is_dict(Data) -> Dict = Data
    ;   is_list(Data) -> dict_create(Dict, _, Data)
    ;   '$dict_field'(Data, [], _)
    ).

get_path(Path, Dict, Value) :-
    (   nonvar(Path), Path = Outer/Key
    ->  get_path(Outer, Dict, Inner), get_dict(Key, Inner, Value)
    ;   get_dict(Path, Dict, Value)
    ).

keys(Path, Keys, Rest) :- ( nonvar(Path), Path = Outer/Key -> keys(Outer, Keys, [Key|Rest]) ; Keys = [Path|Rest] ).

% Whatever on the path is missing, or is no dict, gives way to a new dict.
put_path([], _, Value, Value).
put_path([Key|Keys], Dict, Value, New) :-
    ( '$get_dict'(Key, Dict, Inner), is_dict(Inner) -> true ; Inner = _{} ),
    put_path(Keys, Inner, Value, NewInner),
    put_dict(Key, Dict, NewInner, New).
