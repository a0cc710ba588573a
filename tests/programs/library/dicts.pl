% Dicts and their functional notation, in the places where compiled code has ways of its own.
:- initialization(main, main).

:- meta_predicate show(0).
show(Goal) :- catch(( Goal -> true ; writeln(failed) ), error(Formal, _), ( \+ \+ ( numbervars(Formal, 0, _), print(Formal) ), nl )).
say(Term) :- \+ \+ ( numbervars(Term, 0, _), print(Term) ), nl.

area(square{side: S}, Area) :- Area is S * S.
area(oblong{width: W, height: H}, Area) :- Area is W * H.

name_of(Person, Person.name).

P.scaled(F) := user{x: X, y: Y} :- X is P.x * F, Y is P.y * F.
P.sum() := S :- S is P.x + P.y.
P.first() := P.x.

greeting(Person) --> [hello, Person.name], { Person.age > 1 }.

size(Box, Size), Box.kg > 10 => Size = heavy.
size(_, Size) => Size = light.

counter(count{n: 0, unused: [a, b, c, d, e]}).

:- dynamic kept/1.

main :-
    % Keys that are made while the program runs take the same places as those in its text.
    atom_concat(wid, th, Width), dict_pairs(Made, oblong, [Width-2, height-3]), area(Made, A1), say(A1),
    atom_concat(zz, top, Late), atom_concat(aa, top, Later), put_dict([Late = 1, Later = 2], t{m: 3}, Mixed),
    garbage_collect, dict_pairs(Mixed, _, Pairs), say(Pairs),
    name_of(_{name: ann}, Name), say(Name),
    say(user{x: 1, y: 2}.scaled(3).sum()), say(user{x: 1, y: 2}.first()),
    phrase(greeting(_{name: bob, age: 2}), Words), say(Words),
    size(_{kg: 11}, Size), say(Size),
    Nested = t{a: t{b: [t{c: 1}, t{c: 2}]}, table: 5, mod: 2},
    findall(C, ( member(Item, Nested.a.b), C = Item.c ), Cs), say(Cs),
    bagof(C2, Item2^( member(Item2, Nested.a.b), C2 = Item2.c ), Bag), say(Bag),
    say([Nested.get(a/x, none), Nested.put(a/b/c, 1)]),
    ( \+ Nested.get(z) = _ -> say(absent) ; say(present) ),
    show(say(Nested.z)), show(say(Words.z)), show(say(_.z)),
    counter(First), forall(between(1, 3, _), ( N is First.n + 1, nb_set_dict(n, First, N) )), counter(Second),
    say([First.n, Second.n]),
    ( b_set_dict(n, Second, 9), say(Second.n), fail ; say(Second.n) ),
    assertz(kept(t{k: 1, j: f()})), kept(t{j: J, k: K}), say(J-K),
    numlist(1, 100, Ns), findall(Key-V, ( member(V, Ns), atom_concat(k, V, Key) ), Many), dict_pairs(Large, t, Many),
    say([Large.k1, Large.k57, Large.k100, Large.put(k570, 0).k570, Large.get(k0, none)]),
    sort(age, @>=, [p{age: 1, a: x}, p{age: 3}, p{z: y, age: 2}], Sorted), say(Sorted),
    empty(f()), empty(f(a)), empty(f),
    maplist(succ(), [1, 2], Next), say(Next).

empty(f()) :- say(matched), fail.
empty(Term) :-
    ( compound(Term) -> compound_name_arity(Term, Name, Arity), say(Name/Arity) ; say(atomic) ),
    show(( functor(Term, N, A), say(N/A) )),
    show(( arg(1, Term, Argument), say(Argument) )),
    findall(Part, sub_term(Part, Term), Parts), say(Parts).
