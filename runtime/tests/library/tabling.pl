:- table left/2, right/2, double/2, even/1, odd/1, fib/2, sum//1, nothing/0, open_answer/2, counted/1.
:- table cost(_, _, min), widest(_, max), earliest(_, first), latest(_, last), route(_, _, lattice(shorter/3)).
:- table best(_, po(at_least/2)), both(_, min, max), flaky/1, grid/2, same_generation/2.
:- table outer/1, inner/1, looping(_, last).
:- dynamic broken/0.

all(Template, Goal, Sorted) :- findall(Template, Goal, Found), msort(Found, Sorted).

edge(a, b, 4).
edge(b, c, 1).
edge(c, a, 2).
edge(a, c, 9).
edge(c, d, 5).

left(X, Y) :- left(X, Z), edge(Z, Y, _).
left(X, Y) :- edge(X, Y, _).

right(X, Y) :- edge(X, Z, _), right(Z, Y).
right(X, Y) :- edge(X, Y, _).

double(X, Y) :- double(X, Z), double(Z, Y).
double(X, Y) :- edge(X, Y, _).

even(0).
even(N) :- odd(M), M < 9, N is M + 1.
odd(N) :- even(M), N is M + 1.

fib(0, 0).
fib(1, 1).
fib(N, F) :- N > 1, A is N - 1, B is N - 2, fib(A, G), fib(B, H), F is G + H.

sum(A + B) --> sum(A), [+], sum(B).
sum(N) --> [N], { integer(N) }.

nothing :- nothing.

open_answer(X, X).
open_answer(f(_), "text").
open_answer(Y, Y).
open_answer(1.5, 123456789012345678901234567890).

counted(X) :- flag(runs, N, N + 1), member(X, [1, 2, 3]).

cost(X, Y, C) :- edge(X, Y, C).
cost(X, Y, C) :- cost(X, Z, A), cost(Z, Y, B), C is A + B.

widest(X, C) :- edge(X, _, C).
earliest(X, Y) :- edge(X, Y, _).
latest(X, Y) :- edge(X, Y, _).
best(X, C) :- edge(X, _, C).
both(X, C, C) :- edge(X, _, C).
at_least(A, B) :- A >= B.

looping(k, X) :- looping(k, _), fail, X = never.
looping(k, X) :- member(X, [a, b]).

route(X, Y, [X, Y]) :- edge(X, Y, _).
route(X, Y, [X|Path]) :- edge(X, Z, _), route(Z, Y, Path).
shorter(A, B, Best) :- length(A, M), length(B, N), ( M =< N -> Best = A ; Best = B ).

flaky(1).
flaky(N) :- flaky(M), M < 4, ( M =:= 2, broken -> throw(oops) ; N is M + 1 ).

step(X-Y, U-V) :- member(A-B, [1-0, 0-1, -1-0, 0- -1]), U is X + A, V is Y + B, between(1, 7, U), between(1, 7, V).
grid(P, P).
grid(P, Q) :- step(P, R), grid(R, Q).

parent(N, P) :- between(2, 15, N), P is N // 2.
same_generation(X, X) :- between(1, 15, X).
same_generation(X, Y) :- parent(X, P), same_generation(P, Q), parent(Y, Q).

% inner/1 first looks independent, and calls outer/1 only when it is run again.
outer(X) :- inner(X).
outer(10).
inner(X) :- inner(Y), Y =:= 1, outer(Z), Z < 12, Z > 9, X is Z + 1.
inner(1).

% Random graphs, on which each way of recursing must agree with library(ugraphs).
:- table onward/3, backward/3, halves/3, distance(_, _, _, min).

arc(Seed, X, Y) :- between(1, 24, X), between(1, 2, K), Y is (X * X * Seed + K * 7 * X + Seed) mod 31, between(1, 24, Y).

onward(Seed, X, Y) :- arc(Seed, X, Z), ( Y = Z ; onward(Seed, Z, Y) ).
backward(Seed, X, Y) :- backward(Seed, X, Z), arc(Seed, Z, Y).
backward(Seed, X, Y) :- arc(Seed, X, Y).
halves(Seed, X, Y) :- ( halves(Seed, X, Z), halves(Seed, Z, Y) ; arc(Seed, X, Y) ).
distance(Seed, X, Y, D) :- arc(Seed, X, Z), ( distance(Seed, Z, Y, E), D is E + 1 ; Y = Z, D = 1 ).

closures_agree(Seed, Total) :-
    findall(X-Y, arc(Seed, X, Y), Arcs),
    vertices_edges_to_ugraph([], Arcs, Graph),
    transitive_closure(Graph, Closure),
    edges(Closure, Paths),
    forall(member(Name, [onward, backward, halves]),
           all(X-Y, ( between(1, 24, X), call(Name, Seed, X, Y) ), Paths)),
    aggregate_all(sum(D), distance(Seed, _, _, D), Total).

:- table unreachable/1, wins/1.

unreachable(X) :- member(X, [a, d, e]), tnot(right(a, X)).
wins(X) :- member(X-Y, [a-b, b-c, c-d]), tnot(wins(Y)).
