:- module('$length', [length/2]).

%! length(?List, ?Length)
%  List has Length elements. With both open, gives ever longer lists.
length(List, Length) :-
    '$length'(List, Length, Open),
    (   Open == []
    ->  true
    ;   Open = open(Tail, Seen),
        longer(Tail, Seen, Length)
    ).

longer([], Length, Length).
longer([_|Tail], Seen, Length) :- Next is Seen + 1, longer(Tail, Next, Length).
