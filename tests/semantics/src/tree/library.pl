% The predicates that the tree model has as clauses, in their textbook forms.

\+ G :- ( G -> fail ; true ).
X \= Y :- \+ X = Y.
once(G) :- G, !.
ignore(G) :- ( G -> true ; true ).
forall(C, A) :- \+ ( C, \+ A ).
findall(T, G, L) :- '$open_bag'(L), ( G, '$add_to_bag'(T), fail ; '$close_bag'(L, []) ).
'$has_answer'(G, Flag) :- ( G *-> Flag = true ; Flag = false ).
retractall(H) :- ( retract((H :- _)), fail ; true ).

% Right only where a cut follows: otherwise the time of the cleanup depends on indexing.
setup_call_cleanup(S, G, C) :- once(S), ( catch(G, E, (C, throw(E))) -> C ; C, fail ).

member(X, [X|_]).
member(X, [_|T]) :- member(X, T).

append([], L, L).
append([H|T], L, [H|R]) :- append(T, L, R).

between(L, H, N) :-
    '$expect'(integer, H, _),
    ( var(N) -> true ; '$expect'(integer, N, _) ),
    L =< H,
    ( N = L ; M is L + 1, between(M, H, N) ).

include(_, [], []).
include(G, [X|Xs], Ys) :- ( call(G, X) -> Ys = [X|Zs] ; Ys = Zs ), include(G, Xs, Zs).

aggregate_all(count, G, N) :- findall(x, G, L), foldl([_, A, B]>>(B is A + 1), L, 0, N).
aggregate_all(bag(T), G, L) :- findall(T, G, L).

phrase(B, S0, S) :- ( '$open_list'(S0), '$open_list'(S) -> '$parse'(B, S0, S) ; '$undefined' ).

'$open_list'(L) :- ( var(L) -> true ; L = [_|T] -> '$open_list'(T) ; L == [] ).

'$parse'((A, B), S0, S) :- !, '$parse'(A, S0, S1), '$parse'(B, S1, S).
'$parse'((A ; B), S0, S) :- !, ( '$parse'(A, S0, S) ; '$parse'(B, S0, S) ).
'$parse'([X], S0, S) :- !, S0 = [X|S].
'$parse'(G, S0, S) :- call(G, S0, S).

maplist(_, []).
maplist(G, [X|Xs]) :- call(G, X), maplist(G, Xs).

maplist(_, [], []).
maplist(G, [X|Xs], [Y|Ys]) :- call(G, X, Y), maplist(G, Xs, Ys).

foldl(_, [], V, V).
foldl(G, [X|Xs], V0, V) :- call(G, X, V0, V1), foldl(G, Xs, V1, V).

'>>'(P, B, X) :- '$apply'(P, B, [X]).
'>>'(P, B, X, Y) :- '$apply'(P, B, [X, Y]).
'>>'(P, B, X, Y, Z) :- '$apply'(P, B, [X, Y, Z]).

'$apply'(Shared/P, B, Args) :- !, copy_term(Shared/P-B, Shared/Args-G), G.
'$apply'(P, B, Args) :- copy_term(P-B, Args-G), G.
