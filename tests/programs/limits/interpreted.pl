% Loops that leave compiled code each time round leave no more choice points for that.
:- initialization(main, main).

% Its guards exclude one another, and the big integer is in an argument that should be small.
mix(N, Big, R) :- N > 0, M is N - 1, Next is Big xor N, mix(M, Next, R).
mix(N, Big, Big) :- N =< 0.

% Only its second argument tells its clauses apart.
add(Big, [X|Xs], R) :- Next is Big + X, add(Next, Xs, R).
add(Big, [], Big).

size(leaf, 0).
size(node(L, R), N) :- size(L, A), size(R, B), N is A + B + 1.

comb(0, leaf) :- !.
comb(N, node(L, leaf)) :- M is N - 1, comb(M, L).

% The tree is too deep for a function.
measure(N, Tree) :- N > 0, size(Tree, Size), Size > 0, M is N - 1, measure(M, Tree).
measure(N, _) :- N =< 0.

report(Name, Done) :- ( Done == true -> writeln(Name) ; writeln(Name-has_choices) ).

main :-
    Big is 1 << 70,
    call_cleanup(mix(5, Big, A), Mixed = true), report(A, Mixed),
    call_cleanup(add(Big, [1, 2, 3], B), Added = true), report(B, Added),
    call_cleanup(( comb(140, Tree), measure(3, Tree) ), Measured = true), report(measured, Measured).
