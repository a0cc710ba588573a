% Programs store these values, so no release and no system may give others.
:- initialization(main).

sample(Text) :- member(Length, [0, 1, 2, 3, 4, 7, 8, 15, 16, 17, 32, 33]), sub_atom(abcdefghijklmnopqrstuvwxyz0123456789, 0, Length, _, Text).
sample(Term) :- member(Term, [-1, 4611686018427387904, 1.5, "text", f(é, [1, 2])]).
sample(Big) :- member(Expression, [2 ** 64, -(2 ** 64), 3 ** 100]), Big is Expression.

main :-
    forall(sample(Term), ( term_hash(Term, Hash), writeln(Hash) )),
    variant_hash(f(X, _, X), Hash),
    writeln(Hash).
