% Who may open which door. The staff list and the clock come from the host program.

:- dynamic role/2, hour/1.

%! may_open(+Person:atom, -Door:atom) is nondet.
may_open(Person, Door) :-
    setof(D, Role^(role(Person, Role), admits(D, Role)), Doors),
    member(Door, Doors).

admits(lobby, _).
admits(laboratory, chemist) :- hour(Hour), between(8, 18, Hour).
admits(Door, guard) :- member(Door, [laboratory, vault]).
