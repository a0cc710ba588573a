%! echo(+In:list(string), -Out:list(string)) is det.
echo(X, X).

%! halves(+In:list(float), -Out:list(float)) is det.
halves([], []).
halves([X|Xs], [Y|Ys]) :- Y is X / 2, halves(Xs, Ys).

%! free(?Int:integer, +Default, -Error:list(list(atom))) is nondet.
%  Names that C has already: */ ??/ \
free(N, Default, [[Default]]) :- between(1, 3, N).

%! never is det.
never :- fail.

%! mixed(-Good:atom, -Bad:integer) is det.
mixed(good, bad).

%! spin is det.
spin :- spin.

%! hiding(+EdgesTerm, +EdgesError, +Class) is det.
%  Its arguments are named like types and keywords. */ This is still a comment.
hiding(_, _, _).
