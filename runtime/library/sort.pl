:- module(sort, [predsort/3, locale_sort/2]).

:- meta_predicate predsort(3, +, -).

%! predsort(:Compare, +List, -Sorted)
%  Sorts by `call(Compare, Order, A, B)`. Of the elements that compare `=`, only the first stays.
predsort(Compare, List, Sorted) :-
    '$expect'(list, List, predsort/3),
    length(List, Length),
    sort_front(Length, Compare, List, _, Result),
    !,
    Sorted = Result.

sort_front(Count, Compare, List, Rest, Sorted) :-
    (   Count > 1
    ->  Half is Count >> 1,
        Others is Count - Half,
        sort_front(Half, Compare, List, Later, Left),
        sort_front(Others, Compare, Later, Rest, Right),
        merge(Left, Right, Compare, Sorted)
    ;   Count =:= 1
    ->  List = [X|Rest], Sorted = [X]
    ;   Rest = List, Sorted = []
    ).

merge(Left, Right, Compare, Merged) :-
    (   Left = [X|Xs], Right = [Y|Ys]
    ->  call(Compare, Order, X, Y),
        (   Order = (<) -> !, Merged = [X|Rest], merge(Xs, Right, Compare, Rest)
        ;   Order = (>) -> !, Merged = [Y|Rest], merge(Left, Ys, Compare, Rest)
        ;   Order = (=) -> !, merge(Left, Ys, Compare, Merged)
        )
    ;   Left == [] -> Merged = Right
    ;   Merged = Left
    ).

%! locale_sort(+Atoms, -Sorted)
%  Sorts by character codes, as the C locale does, and keeps duplicates.
locale_sort(Atoms, Sorted) :- must_be(list(atom), Atoms), msort(Atoms, Sorted).
