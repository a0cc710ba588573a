% A random walk over everything that the collector must keep straight: bindings, assignments, attributes,
% choice points, exceptions, cleanups, erased clauses, new atoms and strings, and terms too large for the heap.
% Each walk is taken with collections and without, and must see the same.
:- initialization(main, main).
:- dynamic(kept/2).
:- dynamic(rule/2).

pick(Bound, Number) :-
    nb_getval(seed, Old),
    New is (Old * 1103515245 + 12345) mod 2147483648,
    nb_setval(seed, New),
    Number is (New >> 8) mod Bound.

% The first levels of a term, which may be cyclic, go into a checksum.
see(Term) :- nb_getval(sum, Old), sum(Term, 4, Old, New), nb_setval(sum, New).

sum(Term, _, Old, New) :- var(Term), !, ( get_attr(Term, mark, _) -> mix(1, Old, New) ; mix(2, Old, New) ).
sum(Term, _, Old, New) :- integer(Term), !, mix(Term, Old, New).
sum([], _, Old, New) :- !, mix(3, Old, New).
sum(Term, _, Old, New) :- atomic(Term), !, atom_codes(Term, Codes), foldl(mix, Codes, Old, New).
sum(_, 0, Sum, Sum) :- !.
sum(Term, Depth, Old, New) :-
    Less is Depth - 1,
    functor(Term, _, Last),
    arg(1, Term, First), sum(First, Less, Old, Middle),
    arg(Last, Term, Final), sum(Final, Less, Middle, New).

mix(Number, Old, New) :- New is (Old * 31 + Number) mod 1000003.

mark:attr_unify_hook(Value, _) :- see(Value).

% The pool's slots are never variables, and hold each term in a box.
any(Pool, Term) :- slot(Slot), arg(Slot, Pool, box(Term)).
put(Pool, Term) :- slot(Slot), setarg(Slot, Pool, box(Term)).
slot(Slot) :- pick(6, Index), Slot is Index + 1.

part(Pool, Part) :- any(Pool, Term), ( compound(Term) -> arg(1, Term, Part) ; Part = Term ).

make(0, _, _).
make(1, _, f(_, _)).
make(2, Pool, f(A, B)) :- any(Pool, A), any(Pool, B).
make(3, Pool, [A|B]) :- part(Pool, A), any(Pool, B).
make(4, _, [X|X]).
make(5, _, Atom) :- pick(1000, N), atom_concat(made, N, Atom).
make(6, _, String) :- pick(1000, N), string_concat("text", N, String).
make(7, _, Big) :- pick(1000, N), Big is N + 2 ** 70.
make(8, Pool, Part) :- part(Pool, Part).
make(9, Pool, Copy) :- any(Pool, Term), copy_term(Term, Copy).
make(10, Pool, X) :- any(Pool, Term), put_attr(X, mark, Term).
make(11, _, List) :- pick(3000, Length), length(List, Length).
make(12, _, Term) :- nb_getval(lasting, box(Term)).
make(13, _, Term) :- b_getval(passing, box(Term)).
make(14, Pool, Term) :- arg(7, Pool, box(Term)).
make(15, _, Term) :- pick(3, Key), ( kept(Key, Term) -> true ; Term = none ).

step(0, Pool) :- part(Pool, A), any(Pool, B), ( var(A), nonvar(B) -> A = B ; true ).
step(1, Pool) :- part(Pool, A), part(Pool, B), ( var(A), var(B), \+ attvar(A) -> A = B ; true ).
step(2, Pool) :- part(Pool, X), any(Pool, Term), ( var(X) -> put_attr(X, mark, Term) ; true ).
step(3, Pool) :- part(Pool, X), ( var(X) -> del_attr(X, mark) ; true ).
step(4, Pool) :- any(Pool, Term), nb_setval(lasting, box(Term)).
step(5, Pool) :- any(Pool, Term), b_setval(passing, box(Term)).
step(6, Pool) :- any(Pool, Term), nb_setarg(7, Pool, box(Term)).
step(7, _) :- ( nb_getval(collects, true) -> garbage_collect ; true ).
step(8, Pool) :- ( walk(3, Pool), fail ; true ).
step(9, Pool) :- ( true ; walk(1, Pool) ).
step(10, Pool) :- catch((walk(3, Pool), any(Pool, Term), throw(ball(Term))), ball(Ball), put(Pool, Ball)).
step(11, Pool) :- findall(Term, (walk(2, Pool), any(Pool, Term)), Terms), put(Pool, Terms).
step(12, Pool) :- once(walk(3, Pool)).
step(13, Pool) :- setup_call_cleanup(true, (walk(2, Pool) ; true), see(cleanup)), !.
step(14, Pool) :- pick(3, N), Kind is N + 5, make(Kind, Pool, Term), pick(3, Key), assertz(kept(Key, f(Term, _))).
step(15, Pool) :- pick(3, Key), ( retract(kept(Key, Term)) -> put(Pool, Term) ; true ).
step(16, Pool) :-
    make(5, Pool, Atom), make(6, Pool, String),
    asserta((rule(P, Out) :- retractall(rule(_, _)), walk(2, P), Out = f(Atom, String))),
    once(rule(Pool, Term)), put(Pool, Term).
step(17, Pool) :- ( walk(2, Pool) *-> true ; true ).
step(18, _) :- ( nb_getval(collects, true), is_rare -> litter(300000) ; true ).

% Takes no number from the sequence, which the two walks must share.
is_rare :- nb_getval(seed, Seed), (Seed >> 8) mod 16 =:= 0.

% Brings on a collection of the young alone.
litter(Length) :- length(List, Length), nonvar(List).

walk(0, _) :- !.
walk(Steps, Pool) :-
    pick(35, Kind),
    ( Kind < 16 -> make(Kind, Pool, Term), put(Pool, Term) ; Step is Kind - 16, step(Step, Pool) ),
    any(Pool, Seen), see(Seen),
    Left is Steps - 1,
    walk(Left, Pool).

checksum(Seed, Collects, Sum) :-
    nb_setval(seed, Seed), nb_setval(sum, 0), nb_setval(collects, Collects), nb_setval(lasting, box(0)),
    retractall(kept(_, _)),
    (   b_setval(passing, box(0)),
        Pool =.. [pool, box(_), box(_), box(_), box(_), box(_), box(_), box(Seed)],
        limit(3, walk(60, Pool)),
        fail
    ;   nb_getval(sum, Sum)
    ).

main :-
    forall(between(1, 2500, Seed), (
        checksum(Seed, false, Plain),
        checksum(Seed, true, Collected),
        ( Plain == Collected -> true ; writeln(differs(Seed)) ),
        ( Seed mod 250 =:= 0 -> writeln(Seed-Plain) ; true ))).
