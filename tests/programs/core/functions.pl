% Predicates that are compiled as plain functions, or take numbers untested, at the points where those give up.
:- initialization(main, main).

count(N, N, Sum, Sum) :- !.
count(I, N, Sum0, Sum) :- J is I + 1, Sum1 is Sum0 + I, count(J, N, Sum1, Sum).

power(0, _, P, P) :- !.
power(N, X, P0, P) :- M is N - 1, P1 is P0 * X, power(M, X, P1, P).

halve(0, X, X) :- !.
halve(N, X, Y) :- M is N - 1, Half is X * 0.5, halve(M, Half, Y).

forever(N) :- M is N mod 7 + 1, forever(M).

fib(N, F) :- ( N < 2 -> F = N ; A is N - 1, B is N - 2, fib(A, FA), fib(B, FB), F is FA + FB ).

leaves(leaf, 1).
leaves(node(L, R), N) :- leaves(L, A), leaves(R, B), N is A + B.

comb(0, leaf) :- !.
comb(N, node(L, leaf)) :- M is N - 1, comb(M, L).

in(X, [X|_]).
in(X, [_|Xs]) :- in(X, Xs).

small(X) :- X == a.
small(X) :- X < 9.

show(Goal) :- catch(Goal, Ball, ( ( Ball = error(Formal, _) -> true ; Formal = Ball ), writeln(Formal) )).

% The switch leaves the first clause out for 0. With a big total, the interpreter has to find that by the guard.
doubled(N, Total, Result) :- N > 0, M is N - 1, Next is Total * 2, doubled(M, Next, Result).
doubled(0, Total, Result) :- Result is Total + 1.

numbers :-
    doubled(70, 1, Doubled), writeln(Doubled),
    count(0, 100000, 0, Sum), writeln(Sum),
    power(70, 3, 1, Big), writeln(Big),
    count(0, 3, Big, More), writeln(More),
    halve(80, 1.0, Tiny), Back is Tiny * 2 ** 80, format("~1f~n", [Back]),
    fib(20, F), writeln(F).

depths :- comb(10000, Tree), leaves(Tree, N), writeln(N).

answers :-
    ( in(2, [1, 2, 2]) -> writeln(yes) ; writeln(no) ),
    ( in(3, [1, 2, 2]) -> writeln(yes) ; writeln(no) ),
    ( in(2, [1, 2, 2]), writeln(again), fail ; true ),
    ( small(a) -> writeln(first) ; true ),
    ( small(a), fib(1, 0) -> true ; writeln(second) ).

limits :-
    show(call_with_time_limit(0.05, ( forever(0), writeln(ended) ))),
    show(call_with_time_limit(0.05, ( fib(80, F), writeln(F) ))),
    call_with_inference_limit(( forever(0), writeln(ended) ), 100000, Result), writeln(Result).

main :- numbers, depths, show(answers), limits.
