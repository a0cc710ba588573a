:- module(lists, [
    member/2, memberchk/2, append/2, append/3, prefix/2, select/3, selectchk/3, select/4, selectchk/4,
    nextto/3, delete/3, nth0/3, nth1/3, nth0/4, nth1/4, last/2, same_length/2, proper_length/2,
    reverse/2, permutation/2, flatten/2, clumped/2, subseq/3, sum_list/2, sumlist/2, max_list/2, min_list/2,
    max_member/2, min_member/2, max_member/3, min_member/3, numlist/3, is_set/1, list_to_set/2,
    intersection/3, union/3, subset/2, subtract/3
]).

:- meta_predicate max_member(2, -, +), min_member(2, -, +).

%! member(?X, ?List)
%  X is an element of List.
member(X, [Y|Ys]) :- member_from(Ys, Y, X).

% Holding one element back leaves no choice point at the last.
member_from(_, X, X).
member_from([Y|Ys], _, X) :- member_from(Ys, Y, X).

%! memberchk(?X, ?List)
%  X unifies with an element of List; the first such is taken.
memberchk(X, List) :- ( '$is_compiled' -> find_near(List, X, 1000) ; find(X, List) ).

% Compiled, this is quicker than find/2, which takes over in time to notice a cycle.
find_near(List, X, Steps) :-
    (   nonvar(List), List = [Y|Ys], Steps > 0
    ->  ( X = Y -> true ; Left is Steps - 1, find_near(Ys, X, Left) )
    ;   List \== [], find(X, List)
    ).

find(X, List) :-
    '$skip_clashes'(X, List, Rest),
    (   Rest = [Y|Ys]
    ->  ( X = Y -> true ; find(X, Ys) )
    ;   '$expect'(list, Rest, memberchk/2)
    ).

%! append(?Front, ?Back, ?Whole)
%  Whole is Front followed by Back.
append([], List, List).
append([X|Xs], List, [X|Ys]) :- append(Xs, List, Ys).

%! append(+Lists, ?Whole)
%  Whole is the lists of Lists, one after another.
append(Lists, Whole) :-
    '$expect'(list, Lists, append/2),
    append_all(Lists, Whole).

append_all([], []).
append_all([List|Lists], Whole) :-
    append(List, Rest, Whole),
    append_all(Lists, Rest).

%! prefix(?Front, ?Whole)
%  Whole starts with Front.
prefix(Front, Whole) :- append(Front, _, Whole).

%! select(?X, ?List, ?Rest)
%  Rest is List without one occurrence of X.
select(X, [Y|Ys], Rest) :- select_from(Ys, Y, X, Rest).

select_from(Rest, X, X, Rest).
select_from([Z|Zs], Y, X, [Y|Rest]) :- select_from(Zs, Z, X, Rest).

%! selectchk(?X, ?List, ?Rest)
%  Rest is List without the first element that unifies with X.
selectchk(X, List, Rest) :- select(X, List, Found), !, Rest = Found.

%! select(?X, ?Xs, ?Y, ?Ys)
%! selectchk(?X, ?Xs, ?Y, ?Ys)
%  Ys is Xs with one X replaced by Y. selectchk/4 gives only the first answer.
select(X, [X|Rest], Y, [Y|Rest]).
select(X, [Z|Xs], Y, [Z|Ys]) :- select(X, Xs, Y, Ys).

selectchk(X, Xs, Y, Ys) :- select(X, Xs, Y, Ys), !.

%! nextto(?X, ?Y, ?List)
%  Y directly follows X in List.
nextto(X, Y, [X, Y|_]).
nextto(X, Y, [_|List]) :- nextto(X, Y, List).

%! delete(+List, @X, -Rest)
%  Rest is List without the elements that could unify with X.
delete([], _, []).
delete([Y|Ys], X, Rest) :-
    (   Y \= X
    ->  Rest = [Y|More],
        delete(Ys, X, More)
    ;   delete(Ys, X, Rest)
    ).

%! nth0(?Index, ?List, ?X)
%! nth1(?Index, ?List, ?X)
%  X is the element of List at Index, counting from 0 or from 1.
nth0(Index, List, X) :-
    (   integer(Index) -> Index >= 0, element_at(Index, List, X)
    ;   var(Index) -> List = [Y|Ys], index_of(Ys, Y, X, 0, Index)
    ;   '$expect'(integer, Index, nth0/3)
    ).

nth1(Index, List, X) :-
    (   integer(Index) -> Index >= 1, Skip is Index - 1, element_at(Skip, List, X)
    ;   var(Index) -> List = [Y|Ys], index_of(Ys, Y, X, 1, Index)
    ;   '$expect'(integer, Index, nth1/3)
    ).

element_at(Skip, List, X) :- '$skip_cells'(Skip, List, Left, Rest), step_to(Left, Rest, X).

step_to(Skip, [Y|Ys], X) :-
    (   Skip =:= 0
    ->  X = Y
    ;   Fewer is Skip - 1,
        step_to(Fewer, Ys, X)
    ).

index_of(_, X, X, Index, Index).
index_of([Y|Ys], _, X, Here, Index) :- Next is Here + 1, index_of(Ys, Y, X, Next, Index).

%! nth0(?Index, ?List, ?X, ?Rest)
%! nth1(?Index, ?List, ?X, ?Rest)
%  X is the element of List at Index, and Rest is the others.
nth0(Index, List, X, Rest) :-
    (   var(Index) -> take_any(List, X, Rest, 0, Index)
    ;   integer(Index), Index >= 0 -> take_at(Index, List, X, Rest)
    ;   throw(error(type_error(nonneg, Index), context(nth0/4, _)))
    ).

nth1(Index, List, X, Rest) :-
    (   var(Index) -> take_any(List, X, Rest, 1, Index)
    ;   integer(Index), Index >= 1 -> Skip is Index - 1, take_at(Skip, List, X, Rest)
    ;   throw(error(type_error(positive_integer, Index), context(nth1/4, _)))
    ).

take_at(Skip, [Y|Ys], X, Rest) :-
    (   Skip =:= 0
    ->  X = Y, Rest = Ys
    ;   Fewer is Skip - 1,
        Rest = [Y|More],
        take_at(Fewer, Ys, X, More)
    ).

take_any([X|Rest], X, Rest, Index, Index).
take_any([Y|Ys], X, [Y|Rest], Here, Index) :- Next is Here + 1, take_any(Ys, X, Rest, Next, Index).

%! last(?List, ?X)
%  X is the last element of List.
last([Y|Ys], X) :- last_from(Ys, Y, X).

last_from([], X, X).
last_from([Y|Ys], _, X) :- last_from(Ys, Y, X).

%! same_length(?Xs, ?Ys)
%  The lists are equally long.
same_length([], []).
same_length([_|Xs], [_|Ys]) :- same_length(Xs, Ys).

%! proper_length(@List, -Length)
%  List is a complete list of Length elements.
proper_length(List, Length) :- '$skip_list'(Seen, List, Tail), Tail == [], Length = Seen.

%! reverse(?List, ?Reversed)
%  The lists have the same elements in opposite orders.
reverse(List, Reversed) :-
    ( nonvar(Reversed), is_list(Reversed) -> same_length(Reversed, List) ; true ),
    reverse_onto(List, [], Reversed).

reverse_onto([], Reversed, Reversed).
reverse_onto([X|Xs], Seen, Reversed) :- reverse_onto(Xs, [X|Seen], Reversed).

%! permutation(?Xs, ?Ys)
%  Ys is Xs in some order.
permutation(Xs, Ys) :-
    '$expect'(partial_list, Xs, permutation/2),
    '$expect'(partial_list, Ys, permutation/2),
    ( is_list(Ys) -> same_length(Ys, Xs) ; same_length(Xs, Ys) ),
    arrange(Xs, Ys).

arrange([], []).
arrange([X|Xs], [Y|Ys]) :- select_from(Xs, X, Y, Rest), arrange(Rest, Ys).

%! flatten(+Nested, -Flat)
%  Flat lists what is in Nested and in the lists within it, at any depth.
flatten(Nested, Flat) :- flatten_onto(Nested, Found, []), Flat = Found.

flatten_onto(Term, Flat, Tail) :-
    (   var(Term) -> Flat = [Term|Tail]
    ;   Term = [X|Xs] -> flatten_onto(X, Flat, Rest), flatten_onto(Xs, Rest, Tail)
    ;   Term == [] -> Flat = Tail
    ;   Flat = [Term|Tail]
    ).

%! clumped(+List, -Runs)
%  Runs has a pair `X-Count` for each run of identical elements.
clumped([], []).
clumped([X|Xs], Runs) :- run(Xs, X, 1, Runs).

run([], X, Count, [X-Count]).
run([Y|Ys], X, Count, Runs) :-
    (   X == Y
    ->  More is Count + 1,
        run(Ys, X, More, Runs)
    ;   Runs = [X-Count|Rest],
        run(Ys, Y, 1, Rest)
    ).

%! subseq(?List, ?Some, ?Others)
%  Some and Others share out the elements of List, in order.
subseq([], [], []).
subseq([X|Xs], Some, [X|Others]) :- subseq(Xs, Some, Others).
subseq([X|Xs], [X|Some], Others) :- subseq(Xs, Some, Others).

%! sum_list(+Numbers, -Sum)
%! sumlist(+Numbers, -Sum)
%  Sum is the sum of Numbers.
sum_list(Numbers, Sum) :- sum_from(Numbers, 0, Sum).

sumlist(Numbers, Sum) :- sum_from(Numbers, 0, Sum).

sum_from(Numbers, _, _) :- var(Numbers), !, '$expect'(list, Numbers, sum_list/2).
sum_from([], Sum, Sum).
sum_from([X|Xs], Sum0, Sum) :- Sum1 is Sum0 + X, sum_from(Xs, Sum1, Sum).

%! max_list(+Numbers, -Max)
%! min_list(+Numbers, -Min)
%  The greatest or least of Numbers. Fails if there are none.
max_list([X|Xs], Max) :- max_from(Xs, X, Max).

max_from(Numbers, _, _) :- var(Numbers), !, '$expect'(list, Numbers, max_list/2).
max_from([], Max, Max).
max_from([X|Xs], Max0, Max) :- Max1 is max(Max0, X), max_from(Xs, Max1, Max).

min_list([X|Xs], Min) :- min_from(Xs, X, Min).

min_from(Numbers, _, _) :- var(Numbers), !, '$expect'(list, Numbers, min_list/2).
min_from([], Min, Min).
min_from([X|Xs], Min0, Min) :- Min1 is min(Min0, X), min_from(Xs, Min1, Min).

%! max_member(-Max, +List)
%! min_member(-Min, +List)
%! max_member(:AtMost, -Max, +List)
%! min_member(:AtMost, -Min, +List)
%  The greatest or least element, in the standard order or in that of AtMost.
max_member(Max, List) :- max_member(@=<, Max, List).

min_member(Min, List) :- min_member(@=<, Min, List).

max_member(AtMost, Max, [X|Xs]) :- greatest(Xs, AtMost, X, Max).

greatest([], _, Max, Max).
greatest([X|Xs], AtMost, Best, Max) :-
    ( call(AtMost, X, Best) -> greatest(Xs, AtMost, Best, Max) ; greatest(Xs, AtMost, X, Max) ).

min_member(AtMost, Min, [X|Xs]) :- least(Xs, AtMost, X, Min).

least([], _, Min, Min).
least([X|Xs], AtMost, Best, Min) :-
    ( call(AtMost, Best, X) -> least(Xs, AtMost, Best, Min) ; least(Xs, AtMost, X, Min) ).

%! numlist(+Low, +High, -List)
%  List is the integers from Low to High. Fails if High is less than Low.
numlist(Low, High, List) :-
    '$expect'(integer, Low, numlist/3),
    '$expect'(integer, High, numlist/3),
    Low =< High,
    integers(Low, High, List).

integers(Low, High, [Low|Rest]) :-
    ( Low < High -> Next is Low + 1, integers(Next, High, Rest) ; Rest = [] ).

%! is_set(@List)
%  List is a complete list with no two elements identical.
is_set(List) :-
    proper_length(List, Length),
    sort(List, Sorted),
    proper_length(Sorted, Length).

%! list_to_set(+List, -Set)
%  Set is List without the elements that are identical to an earlier one.
list_to_set(List, Set) :-
    '$expect'(list, List, list_to_set/2),
    numbered(List, 0, Pairs),
    sort(1, @<, Pairs, Firsts),
    sort(2, @<, Firsts, Ordered),
    pairs_keys(Ordered, Set).

numbered([], _, []).
numbered([X|Xs], N, [X-N|Pairs]) :- Next is N + 1, numbered(Xs, Next, Pairs).

%! intersection(+Xs, +Ys, -Both)
%  Both is the elements of Xs that unify with one of Ys.
intersection(Xs, _, _) :- var(Xs), !, '$expect'(list, Xs, intersection/3).
intersection([], _, []).
intersection([X|Xs], Ys, Both) :-
    (   memberchk(X, Ys)
    ->  Both = [X|Rest],
        intersection(Xs, Ys, Rest)
    ;   intersection(Xs, Ys, Both)
    ).

%! subtract(+Xs, +Ys, -Rest)
%  Rest is the elements of Xs that unify with none of Ys.
subtract(Xs, Ys, Rest) :- outside(Xs, Ys, Rest, []).

%! union(+Xs, +Ys, -Either)
%  Either is the elements of Xs that unify with none of Ys, and then Ys.
union(Xs, Ys, Either) :- outside(Xs, Ys, Either, Ys).

outside(Xs, _, _, _) :- var(Xs), !, throw(error(instantiation_error, _)).
outside([], _, Tail, Tail).
outside([X|Xs], Ys, Found, Tail) :-
    (   memberchk(X, Ys)
    ->  outside(Xs, Ys, Found, Tail)
    ;   Found = [X|Rest],
        outside(Xs, Ys, Rest, Tail)
    ).

%! subset(+Xs, +Ys)
%  Each element of Xs unifies with one of Ys.
subset(Xs, _) :- var(Xs), !, '$expect'(list, Xs, subset/2).
subset([], _).
subset([X|Xs], Ys) :- memberchk(X, Ys), subset(Xs, Ys).
