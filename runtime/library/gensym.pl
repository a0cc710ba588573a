:- module(gensym, [gensym/2, reset_gensym/0, reset_gensym/1]).

:- dynamic last_number/2.

%! gensym(+Base, -Atom)
%  Atom is Base followed by 1 at the first call, by 2 at the second, and so on.
gensym(Base, Atom) :-
    must_be(atomic, Base),
    ( retract(last_number(Base, Last)) -> Number is Last + 1 ; Number = 1 ),
    assertz(last_number(Base, Number)),
    atomic_list_concat([Base, Number], Atom).

%! reset_gensym
%! reset_gensym(+Base)
%  Starts again from 1, for every base or for one.
reset_gensym :- retractall(last_number(_, _)).

reset_gensym(Base) :- retractall(last_number(Base, _)).
