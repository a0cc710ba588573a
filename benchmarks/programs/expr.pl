% Neumerkel's grammar of prefix expressions, parsing a phrase of 8,191 tokens 50 times.

rounds(100).

expr(t(T)) --> [t(T)].
expr(node(TL, TR)) --> [op], expr(TL), expr(TR).

benchmark(Root) :-
    tokens(12, Tokens, []),
    (   count_down(49), phrase(expr(_), Tokens), fail
    ;   phrase(expr(Tree), Tokens), functor(Tree, Root, _)
    ).

tokens(0) --> !, [t(leaf)].
tokens(Depth) --> { Less is Depth - 1 }, [op], tokens(Less), tokens(Less).

:- include(harness).
