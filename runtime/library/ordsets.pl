:- module(ordsets, [
    is_ordset/1, list_to_ord_set/2, ord_empty/1, ord_seteq/2, ord_memberchk/2, ord_add_element/3,
    ord_del_element/3, ord_selectchk/3, ord_subset/2, ord_disjoint/2, ord_intersect/2, ord_intersect/3,
    ord_intersection/2, ord_intersection/3, ord_intersection/4, ord_subtract/3, ord_symdiff/3,
    ord_union/2, ord_union/3, ord_union/4
]).

%! is_ordset(@Term)
%  Term is a list in strictly ascending standard order.
is_ordset(Term) :- is_list(Term), ( Term = [X|Xs] -> ascending(Xs, X) ; true ).

ascending([], _).
ascending([Y|Ys], X) :- X @< Y, ascending(Ys, Y).

%! list_to_ord_set(+List, -Set)
%  The same as sort/2.
list_to_ord_set(List, Set) :- sort(List, Set).

%! ord_empty(?Set)
%  Set is empty.
ord_empty([]).

%! ord_seteq(+Xs, +Ys)
%  The sets are identical.
ord_seteq(Xs, Ys) :- Xs == Ys.

%! ord_memberchk(@X, +Set)
%  X is identical to an element of Set.
ord_memberchk(X, [Y|Ys]) :-
    compare(Order, X, Y),
    ( Order == (>) -> ord_memberchk(X, Ys) ; Order == (=) ).

%! ord_add_element(+Set0, +X, -Set)
%! ord_del_element(+Set0, +X, -Set)
%  Set is Set0 with X, or without it.
ord_add_element([], X, [X]).
ord_add_element([Y|Ys], X, Set) :-
    compare(Order, X, Y),
    (   Order == (>) -> Set = [Y|Rest], ord_add_element(Ys, X, Rest)
    ;   Order == (<) -> Set = [X, Y|Ys]
    ;   Set = [Y|Ys]
    ).

ord_del_element([], _, []).
ord_del_element([Y|Ys], X, Set) :-
    compare(Order, X, Y),
    (   Order == (>) -> Set = [Y|Rest], ord_del_element(Ys, X, Rest)
    ;   Order == (<) -> Set = [Y|Ys]
    ;   Set = Ys
    ).

%! ord_selectchk(+X, ?Set, ?Rest)
%  Set is Rest with X, which is not in Rest.
ord_selectchk(X, Set, Rest) :-
    (   is_list(Set)
    ->  ord_memberchk(X, Set), ord_del_element(Set, X, Rest)
    ;   '$expect'(list, Rest, ord_selectchk/3),
        \+ ord_memberchk(X, Rest),
        ord_add_element(Rest, X, Set)
    ).

%! ord_subset(+Xs, +Ys)
%  Each element of Xs is in Ys.
ord_subset([], _).
ord_subset([X|Xs], Ys) :- skip_past(Ys, X, Rest), ord_subset(Xs, Rest).

skip_past([Y|Ys], X, Rest) :-
    compare(Order, X, Y),
    ( Order == (>) -> skip_past(Ys, X, Rest) ; Order == (=), Rest = Ys ).

%! ord_intersect(+Xs, +Ys)
%! ord_disjoint(+Xs, +Ys)
%  The sets have an element in common, or have none.
ord_intersect([X|Xs], Ys) :- meets(Ys, X, Xs).

ord_disjoint(Xs, Ys) :- \+ ord_intersect(Xs, Ys).

meets([Y|Ys], X, Xs) :-
    compare(Order, X, Y),
    ( Order == (>) -> meets(Ys, X, Xs) ; Order == (<) -> meets(Xs, Y, Ys) ; true ).

%! ord_intersection(+Xs, +Ys, -Both)
%! ord_intersect(+Xs, +Ys, -Both)
%! ord_intersection(+Xs, +Ys, -Both, -OnlyYs)
%! ord_intersection(+Sets, -All)
%  The elements that the sets have in common.
ord_intersection([], _, []).
ord_intersection([X|Xs], Ys, Both) :- common(Ys, X, Xs, Both).

common([], _, _, []).
common([Y|Ys], X, Xs, Both) :-
    compare(Order, X, Y),
    (   Order == (>) -> common(Ys, X, Xs, Both)
    ;   Order == (<) -> common(Xs, Y, Ys, Both)
    ;   Both = [X|Rest], ord_intersection(Xs, Ys, Rest)
    ).

ord_intersect(Xs, Ys, Both) :- ord_intersection(Xs, Ys, Both).

ord_intersection(Xs, Ys, Both, OnlyYs) :- ord_intersection(Xs, Ys, Both), ord_subtract(Ys, Xs, OnlyYs).

ord_intersection([Set|Sets], All) :- foldl(ord_intersection, Sets, Set, All).

%! ord_subtract(+Xs, +Ys, -Rest)
%  Rest is the elements of Xs that are not in Ys.
ord_subtract([], _, []).
ord_subtract([X|Xs], Ys, Rest) :- without(Ys, X, Xs, Rest).

without([], X, Xs, [X|Xs]).
without([Y|Ys], X, Xs, Rest) :-
    compare(Order, X, Y),
    (   Order == (>) -> without(Ys, X, Xs, Rest)
    ;   Order == (<) -> Rest = [X|More], ord_subtract(Xs, [Y|Ys], More)
    ;   ord_subtract(Xs, Ys, Rest)
    ).

%! ord_symdiff(+Xs, +Ys, -Difference)
%  Difference is the elements that are in just one of the sets.
ord_symdiff(Xs, Ys, Difference) :-
    ord_subtract(Xs, Ys, OnlyXs),
    ord_subtract(Ys, Xs, OnlyYs),
    ord_union(OnlyXs, OnlyYs, Difference).

%! ord_union(+Xs, +Ys, -Union)
%! ord_union(+Xs, +Ys, -Union, -OnlyYs)
%! ord_union(+Sets, -Union)
%  The elements that are in any of the sets.
ord_union([], Ys, Ys).
ord_union([X|Xs], Ys, Union) :- merged(Ys, X, Xs, Union).

merged([], X, Xs, [X|Xs]).
merged([Y|Ys], X, Xs, Union) :-
    compare(Order, X, Y),
    (   Order == (>) -> Union = [Y|Rest], merged(Ys, X, Xs, Rest)
    ;   Order == (<) -> Union = [X|Rest], merged(Xs, Y, Ys, Rest)
    ;   Union = [X|Rest], ord_union(Xs, Ys, Rest)
    ).

ord_union(Xs, Ys, Union, OnlyYs) :- ord_union(Xs, Ys, Union), ord_subtract(Ys, Xs, OnlyYs).

ord_union(Sets, Union) :- append(Sets, All), sort(All, Union).
