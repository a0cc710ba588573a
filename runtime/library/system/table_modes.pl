:- module('$table_modes', ['$table_combine'/4]).

% Answer subsumption: a table keeps one answer for each binding of the arguments that have no mode.
'$table_combine'(Table, Template, Qualified, Values) :-
    strip_module(Qualified, Module, Modes),
    % Running the clauses again derives old answers again, and those are not the last.
    ( memberchk(last, Modes) -> '$table_derived'(Table, Template) ; true ),
    (   '$table_values'(Table, Template, Old)
    ->  combine(Modes, Module, Old, Values, New),
        New \=@= Old
    ;   New = Values
    ),
    '$table_replace'(Table, Template, New).

combine([], _, [], [], []).
combine([Mode|Modes], Module, [Old|Olds], [Found|Founds], [New|News]) :-
    better(Mode, Module, Old, Found, New),
    combine(Modes, Module, Olds, Founds, News).

better(first, _, Old, _, Old).
better(last, _, _, Found, Found).
better(min, _, Old, Found, New) :- ( Found @< Old -> New = Found ; New = Old ).
better(max, _, Old, Found, New) :- ( Found @> Old -> New = Found ; New = Old ).
better(lattice(Join), Module, Old, Found, New) :- call(Module:Join, Old, Found, New), !.
better(po(Order), Module, Old, Found, New) :- ( call(Module:Order, Old, Found) -> New = Old ; New = Found ).
