:- module(apply, [
    maplist/2, maplist/3, maplist/4, maplist/5, maplist/6, maplist/7, convlist/3,
    include/3, exclude/3, partition/4, partition/5,
    foldl/4, foldl/5, foldl/6, foldl/7, scanl/4, scanl/5, scanl/6, scanl/7
]).

:- meta_predicate
    maplist(1, ?), maplist(2, ?, ?), maplist(3, ?, ?, ?), maplist(4, ?, ?, ?, ?),
    maplist(5, ?, ?, ?, ?, ?), maplist(6, ?, ?, ?, ?, ?, ?), convlist(2, +, -),
    include(1, +, -), exclude(1, +, -), partition(1, +, -, -), partition(2, +, -, -, -),
    foldl(3, +, +, -), foldl(4, +, ?, +, -), foldl(5, +, ?, ?, +, -), foldl(6, +, ?, ?, ?, +, -),
    scanl(3, +, +, -), scanl(4, +, ?, +, -), scanl(5, +, ?, ?, +, -), scanl(6, +, ?, ?, ?, +, -).

%! maplist(:Goal, ?As)
%! maplist(:Goal, ?As, ?Bs)
%! maplist(:Goal, ?As, ?Bs, ?Cs)
%! maplist(:Goal, ?As, ?Bs, ?Cs, ?Ds)
%! maplist(:Goal, ?As, ?Bs, ?Cs, ?Ds, ?Es)
%! maplist(:Goal, ?As, ?Bs, ?Cs, ?Ds, ?Es, ?Fs)
%  Goal holds of the first elements of the lists, of the second elements, and so on.
maplist(Goal, As) :- map(As, Goal).
maplist(Goal, As, Bs) :- map(As, Bs, Goal).
maplist(Goal, As, Bs, Cs) :- map(As, Bs, Cs, Goal).
maplist(Goal, As, Bs, Cs, Ds) :- map(As, Bs, Cs, Ds, Goal).
maplist(Goal, As, Bs, Cs, Ds, Es) :- map(As, Bs, Cs, Ds, Es, Goal).
maplist(Goal, As, Bs, Cs, Ds, Es, Fs) :- map(As, Bs, Cs, Ds, Es, Fs, Goal).

map([], _).
map([A|As], Goal) :-
    call(Goal, A),
    map(As, Goal).

map([], [], _).
map([A|As], [B|Bs], Goal) :-
    call(Goal, A, B),
    map(As, Bs, Goal).

map([], [], [], _).
map([A|As], [B|Bs], [C|Cs], Goal) :-
    call(Goal, A, B, C),
    map(As, Bs, Cs, Goal).

map([], [], [], [], _).
map([A|As], [B|Bs], [C|Cs], [D|Ds], Goal) :-
    call(Goal, A, B, C, D),
    map(As, Bs, Cs, Ds, Goal).

map([], [], [], [], [], _).
map([A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], Goal) :-
    call(Goal, A, B, C, D, E),
    map(As, Bs, Cs, Ds, Es, Goal).

map([], [], [], [], [], [], _).
map([A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], [F|Fs], Goal) :-
    call(Goal, A, B, C, D, E, F),
    map(As, Bs, Cs, Ds, Es, Fs, Goal).

%! convlist(:Goal, +Xs, -Ys)
%  As maplist/3, but leaves out the elements for which Goal fails.
convlist(Goal, Xs, Ys) :- convert(Xs, Goal, Ys).

convert([], _, []).
convert([X|Xs], Goal, Ys) :-
    ( call(Goal, X, Y) -> Ys = [Y|Rest], convert(Xs, Goal, Rest) ; convert(Xs, Goal, Ys) ).

%! include(:Test, +List, -Kept)
%  Kept is the elements that pass Test.
include(Test, List, Kept) :- passing(List, Test, Kept).

passing([], _, []).
passing([X|Xs], Test, Kept) :-
    ( call(Test, X) -> Kept = [X|Rest], passing(Xs, Test, Rest) ; passing(Xs, Test, Kept) ).

%! exclude(:Test, +List, -Kept)
%  Kept is the elements that fail Test.
exclude(Test, List, Kept) :- failing(List, Test, Kept).

failing([], _, []).
failing([X|Xs], Test, Kept) :-
    ( call(Test, X) -> failing(Xs, Test, Kept) ; Kept = [X|Rest], failing(Xs, Test, Rest) ).

%! partition(:Test, +List, -Passed, -Failed)
%  Splits List by Test.
partition(Test, List, Passed, Failed) :- split(List, Test, Passed, Failed).

split([], _, [], []).
split([X|Xs], Test, Passed, Failed) :-
    (   call(Test, X)
    ->  Passed = [X|Rest], split(Xs, Test, Rest, Failed)
    ;   Failed = [X|Rest], split(Xs, Test, Passed, Rest)
    ).

%! partition(:Order, +List, -Less, -Equal, -Greater)
%  Splits List by whether `call(Order, X, O)` gives `<`, `=` or `>`.
partition(Order, List, Less, Equal, Greater) :- split(List, Order, Less, Equal, Greater).

split([], _, [], [], []).
split([X|Xs], Order, Less, Equal, Greater) :-
    call(Order, X, Side),
    (   Side == (<) -> Less = [X|Rest], split(Xs, Order, Rest, Equal, Greater)
    ;   Side == (=) -> Equal = [X|Rest], split(Xs, Order, Less, Rest, Greater)
    ;   Side == (>) -> Greater = [X|Rest], split(Xs, Order, Less, Equal, Rest)
    ;   throw(error(type_error(oneof([<, =, >]), Side), context(partition/5, _)))
    ).

%! foldl(:Goal, ?As, +Start, -End)
%! foldl(:Goal, ?As, ?Bs, +Start, -End)
%! foldl(:Goal, ?As, ?Bs, ?Cs, +Start, -End)
%! foldl(:Goal, ?As, ?Bs, ?Cs, ?Ds, +Start, -End)
%  Carries a value along the lists from the left, by `call(Goal, A, ..., Before, After)`.
foldl(Goal, As, Start, End) :- fold(As, Goal, Start, End).
foldl(Goal, As, Bs, Start, End) :- fold(As, Bs, Goal, Start, End).
foldl(Goal, As, Bs, Cs, Start, End) :- fold(As, Bs, Cs, Goal, Start, End).
foldl(Goal, As, Bs, Cs, Ds, Start, End) :- fold(As, Bs, Cs, Ds, Goal, Start, End).

fold([], _, End, End).
fold([A|As], Goal, Before, End) :-
    call(Goal, A, Before, After),
    fold(As, Goal, After, End).

fold([], [], _, End, End).
fold([A|As], [B|Bs], Goal, Before, End) :-
    call(Goal, A, B, Before, After),
    fold(As, Bs, Goal, After, End).

fold([], [], [], _, End, End).
fold([A|As], [B|Bs], [C|Cs], Goal, Before, End) :-
    call(Goal, A, B, C, Before, After),
    fold(As, Bs, Cs, Goal, After, End).

fold([], [], [], [], _, End, End).
fold([A|As], [B|Bs], [C|Cs], [D|Ds], Goal, Before, End) :-
    call(Goal, A, B, C, D, Before, After),
    fold(As, Bs, Cs, Ds, Goal, After, End).

%! scanl(:Goal, ?As, +Start, -Values)
%! scanl(:Goal, ?As, ?Bs, +Start, -Values)
%! scanl(:Goal, ?As, ?Bs, ?Cs, +Start, -Values)
%! scanl(:Goal, ?As, ?Bs, ?Cs, ?Ds, +Start, -Values)
%  As foldl/4, but lists Start and every value after it.
scanl(Goal, As, Start, [Start|Values]) :- scan(As, Goal, Start, Values).
scanl(Goal, As, Bs, Start, [Start|Values]) :- scan(As, Bs, Goal, Start, Values).
scanl(Goal, As, Bs, Cs, Start, [Start|Values]) :- scan(As, Bs, Cs, Goal, Start, Values).
scanl(Goal, As, Bs, Cs, Ds, Start, [Start|Values]) :- scan(As, Bs, Cs, Ds, Goal, Start, Values).

scan([], _, _, []).
scan([A|As], Goal, Before, [After|Values]) :-
    call(Goal, A, Before, After),
    scan(As, Goal, After, Values).

scan([], [], _, _, []).
scan([A|As], [B|Bs], Goal, Before, [After|Values]) :-
    call(Goal, A, B, Before, After),
    scan(As, Bs, Goal, After, Values).

scan([], [], [], _, _, []).
scan([A|As], [B|Bs], [C|Cs], Goal, Before, [After|Values]) :-
    call(Goal, A, B, C, Before, After),
    scan(As, Bs, Cs, Goal, After, Values).

scan([], [], [], [], _, _, []).
scan([A|As], [B|Bs], [C|Cs], [D|Ds], Goal, Before, [After|Values]) :-
    call(Goal, A, B, C, D, Before, After),
    scan(As, Bs, Cs, Ds, Goal, After, Values).
