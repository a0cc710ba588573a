:- module('$table_modes', ['$table_combine'/4]).

% Answer subsumption: a table keeps one answer for each binding of the arguments that have no mode.
% This gives its new values, and fails if those would be the old.
'$table_combine'(Module:Modes, Old, Found, New) :-
    combine(Modes, Module, Old, Found, New),
    New \=@= Old.

combine([], _, [], [], []).
combine([Mode|Modes], Module, [Old|Olds], [Found|Founds], [New|News]) :-
    better(Mode, Module, Old, Found, New),
    combine(Modes, Module, Olds, Founds, News).

better(first, _, Old, _, Old).
better(last, _, _, Found, Found).
better(min, _, Old, Found, New) :- ( Found @< Old -> New = Found ; New = Old ).
better(max, _, Old, Found, New) :- ( Found @> Old -> New = Found ; New = Old ).
better(sum, _, Old, Found, New) :- New is Old + Found.
better(lattice(Join), Module, Old, Found, New) :- call(Module:Join, Old, Found, New), !.
better(po(Order), Module, Old, Found, New) :- ( call(Module:Order, Old, Found) -> New = Old ; New = Found ).
