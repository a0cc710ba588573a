% A goal that is read at run time may make a ground term partly unbound, whatever the compiler found.
:- initialization(main, main).

kind(f(a), 1).
kind(f(b), 2).
kind(f(c), 3).

wrap(X, f(X)).
wrap(_, f(b)).

main :-
    term_to_atom(Change, '[T]>>setarg(1, T, _)'),
    once(wrap(a, Term)),
    call(Change, Term),
    findall(N, kind(Term, N), Kinds),
    writeln(Kinds).
