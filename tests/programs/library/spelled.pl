% A call of setarg/3 whose name is put together at run time may make a ground term partly unbound.
:- initialization(main, main).

kind(f(a), 1).
kind(f(b), 2).

wrap(X, f(X)).
wrap(_, f(b)).

main :-
    atom_concat(set, arg, Name),
    once(wrap(a, Term)),
    call(Name, 1, Term, _),
    findall(N, kind(Term, N), Kinds),
    writeln(Kinds).
