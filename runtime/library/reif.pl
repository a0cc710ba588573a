:- module(reif, [
    if_/3, cond_t/3, (=)/3, dif/3, (',')/3, (;)/3, memberd_t/3, tmember/2, tmember_t/3, tfilter/3, tpartition/4
]).

% After Neumerkel and Kral, "Indexing dif/2".

:- meta_predicate if_(1, 0, 0), cond_t(1, 0, ?), ','(1, 1, ?), ;(1, 1, ?), tmember(2, ?), tmember_t(2, ?, ?),
    tfilter(2, ?, ?), tpartition(2, ?, ?, ?).

%! if_(:Condition, :Then, :Else)
%  Calls Then for each answer `true` of `call(Condition, Truth)`, and Else for each `false`. Unlike the other
%  libraries, this one has to be imported.
if_(Condition, Then, Else) :- truth(Condition, Truth), ( Truth == true -> call(Then) ; call(Else) ).

truth(Condition, Truth) :- call(Condition, Truth), checked(Truth).
truth(Test, Item, Truth) :- call(Test, Item, Truth), checked(Truth).

checked(Truth) :- ( Truth == true -> true ; Truth == false -> true ; must_be(boolean, Truth) ).

%! =(?X, ?Y, ?Truth)
%! dif(?X, ?Y, ?Truth)
%  Truth says whether the terms are equal, or differ. There are two answers only if that is still open.
=(X, Y, Truth) :-
    (   X == Y -> Truth = true
    ;   X \= Y -> Truth = false
    ;   Truth == true -> X = Y
    ;   Truth = true, X = Y
    ;   Truth = false, dif(X, Y)
    ).

dif(X, Y, Truth) :- =(X, Y, Equal), ( Equal == true -> Truth = false ; Truth = true ).

%! ','(:A, :B, ?Truth)
%! ;(:A, :B, ?Truth)
%! cond_t(:Condition, :Then, ?Truth)
%  Truth says whether both conditions hold, or either, or the one, in which case Then is called.
','(A, B, Truth) :- truth(A, First), ( First == true -> call(B, Truth) ; Truth = false ).

;(A, B, Truth) :- truth(A, First), ( First == true -> Truth = true ; call(B, Truth) ).

cond_t(Condition, Then, Truth) :- truth(Condition, Found), Truth = Found, ( Found == true -> call(Then) ; true ).

%! memberd_t(?Item, ?List, ?Truth)
%! tmember_t(:Test, ?List, ?Truth)
%! tmember(:Test, ?List)
%  Truth says whether List has Item, or an element that passes Test. The last is for a list that has one.
memberd_t(Item, List, Truth) :- some(List, equal(Item), Truth).

equal(Item, Element, Truth) :- =(Element, Item, Truth).

tmember_t(Test, List, Truth) :- some(List, user:Test, Truth).

tmember(Test, [Item|Items]) :- truth(Test, Item, Found), ( Found == true -> true ; tmember(Test, Items) ).

:- meta_predicate some(?, 2, ?).
some([], _, false).
some([Item|Items], Test, Truth) :- truth(Test, Item, Found), ( Found == true -> Truth = true ; some(Items, Test, Truth) ).

%! tfilter(:Test, ?List, ?Passed)
%! tpartition(:Test, ?List, ?Passed, ?Others)
%  Passed has the elements for which `call(Test, Element, true)` holds.
tfilter(Test, List, Passed) :- parted(List, Test, Passed, _).

tpartition(Test, List, Passed, Others) :- parted(List, Test, Passed, Others).

parted([], _, [], []).
parted([Item|Items], Test, Passed, Others) :-
    truth(Test, Item, Found),
    ( Found == true -> Passed = [Item|More], Others = Rest ; Passed = More, Others = [Item|Rest] ),
    parted(Items, Test, More, Rest).
