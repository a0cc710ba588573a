:- module(option, [
    option/2, option/3, select_option/3, select_option/4, merge_options/3, meta_options/3, dict_options/2
]).

% An option is Name(Value) or Name = Value. A dict serves as a list of them.

:- meta_predicate meta_options(1, :, -).

%! option(?Option, +Options)
%! option(?Option, +Options, +Default)
%  Option unifies with the first of its name in Options. If there is none, its value is Default.
option(Option, Options) :- select_option(Option, Options, _).

option(Option, Options, Default) :- select_option(Option, Options, _, Default).

%! select_option(?Option, +Options, -Rest)
%! select_option(?Option, +Options, -Rest, +Default)
%  As option/2,3, and Rest is the other options.
select_option(Option, Options, Rest) :- named(Option, Options, Found, Rest), Option = Found.

select_option(Option, Options, Rest, Default) :-
    (   named(Option, Options, Found, Others)
    ->  Option = Found, Rest = Others
    ;   arg(1, Option, Default), Rest = Options
    ).

named(Option, Options, Found, Rest) :-
    is_dict(Options),
    !,
    functor(Option, Name, 1),
    del_dict(Name, Options, Value, Rest),
    Found =.. [Name, Value].
named(Option, Options, Found, Rest) :-
    '$expect'(list, Options, option/2),
    functor(Option, Name, Arity),
    functor(Found, Name, Arity),
    (   selectchk(Found, Options, Others)
    ->  Rest = Others
    ;   Arity =:= 1,
        arg(1, Found, Value),
        selectchk(Name = Value, Options, Rest)
    ).

%! merge_options(+New, +Old, -Merged)
%  Merged has the options of New, and those of Old that New does not name.
merge_options(NewOptions, OldOptions, Merged) :-
    as_list(NewOptions, New),
    as_list(OldOptions, Old),
    append(New, Old, Both),
    maplist(canonical, Both, All),
    (   ( New == [] ; Old == [] )
    ->  Merged = All
    ;   map_list_to_pairs(option_name, All, Pairs),
        sort(1, @<, Pairs, Firsts),
        pairs_values(Firsts, Merged)
    ).

as_list(Options, List) :- ( is_dict(Options) -> dict_options(Options, List) ; List = Options ).

canonical(Option, Canonical) :- ( Option = (Name = Value) -> Canonical =.. [Name, Value] ; Canonical = Option ).

option_name(Option, Name) :- functor(Option, Name, _).

%! meta_options(:IsMeta, :Options0, -Options)
%  Qualifies with the caller's module the values of the options whose names pass IsMeta.
meta_options(IsMeta, Qualified, Options) :-
    strip_module(Qualified, Module, Options0),
    (   is_dict(Options0, Tag)
    ->  dict_options(Options0, List0), maplist(qualified(IsMeta, Module), List0, List), dict_create(Options, Tag, List)
    ;   maplist(qualified(IsMeta, Module), Options0, Options)
    ).

qualified(IsMeta, Module, Option0, Option) :-
    (   Option0 = (Name = Value), call(IsMeta, Name) -> Option = (Name = Module:Value)
    ;   Option0 =.. [Name, Value], call(IsMeta, Name) -> Option =.. [Name, Module:Value]
    ;   Option = Option0
    ).

%! dict_options(?Dict, ?Options)
%  Converts between a dict and a list of options. Of two options with one name, the first counts.
dict_options(Dict, Options) :-
    (   nonvar(Dict)
    ->  dict_pairs(Dict, _, Pairs), maplist(pair_option, Pairs, Options)
    ;   '$expect'(list, Options, dict_options/2),
        maplist(canonical, Options, Canonical),
        maplist(pair_option, Pairs, Canonical),
        sort(1, @<, Pairs, Firsts),
        dict_pairs(Dict, _, Firsts)
    ).

pair_option(Name-Value, Option) :- Option =.. [Name, Value].
