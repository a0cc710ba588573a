% The corners of the optimisations. The output is SWI-Prolog's.
:- initialization(main).

all(Template, Goal) :- findall(Template, Goal, All), \+ \+ ( numbervars(All, 0, _), print(All), nl ).

% Searches that are specialised on their patterns.
in(X, [X|_]).
in(X, [_|Xs]) :- in(X, Xs).
pair(X, [X, X|_]).
pair(X, [_|Xs]) :- pair(X, Xs).
each(_, []).
each(X, [X|Xs]) :- each(X, Xs).

patterns :-
    all(V-L, ( L = [k-1-a, j-2-b, _, k-_-c], in(k-V-_, L) )),
    all(X, in(f(X, X), [f(1, 2), f(3, 3), f(4, _), g(5, 5)])),
    all(L, ( L = [f(1), f(2), f(2), _], pair(f(_), L) )),
    all(L, ( length(L, 2), each(f(_), L) )),
    all(L, ( length(L, 2), in(p(_, Y, Y), L) )),
    all(V-T, memberchk(b=V, [a=1, b=2|T])),
    all(V-T, memberchk(c=V, [a=1, b=2|T])),
    numlist(1, 3000, Numbers), findall(N-N, member(N, Numbers), Pairs),
    all(V, memberchk(2999-V, Pairs)),
    Cycle = [a-1|Cycle],
    all(Type, catch(memberchk(b-_, Cycle), error(type_error(Type, _), _), true)).

% The rest of a clause, copied into its if-then-else.
sign(X, Y) :- ( X < 0 -> S = -1 ; X =:= 0 -> S = 0 ; S = 1 ), in(Z, [2, 3]), Y is S * Z.
first(X, Y) :- ( X > 0 -> Z = up ; Z = down ), !, Y = Z.
first(_, never).
lone(X, Y) :- ( X > 0 -> Z = 1 ), Y is Z + X.

joins :-
    all(Y, ( in(X, [-5, 0, 2.5]), sign(X, Y) )),
    all(Y, ( in(X, [1, -1]), first(X, Y) )),
    all(Y, ( in(X, [1, -1]), lone(X, Y) )).

% Integers between 61 and 128 bits, and past them.
wide :-
    all([P, M, N, Q, R, L, S, B],
        (   in(X, [1152921504606846975, -9223372036854775808, 170141183460469231731687303715884105727]),
            P is X * X + 1, M is X * X mod 1000003, N is X mod -7, Q is (X + X) // -3, R is (X * 3) rem 11,
            L is X << 66, S is (X * 5) >> 70, B is (X * X) /\ 18446744073709551615 xor X
        )).

% Expressions that are data, at the edges of a word, both shallow and deep.
expressions :-
    numlist(1, 40, Numbers),
    all(X-Y,
        (   in(E, [-7 // 2, -7 mod 2, 7 mod -2, 1 // 0, 1 mod 0, 4294967296 * 4294967296, 1 + 2.5 * 2,
                   -2147483648 * 4294967296 // -1, -2147483648 * 4294967296 - 1,
                   -3 mod (1 << 64), (1 << 64) * (1 << 63), (1 << 126) >> 125 xor 5]),
            foldl([_, Inner, Inner + 0]>>true, Numbers, E, Deep),
            catch(X is E, error(X, _), true), catch(Y is Deep, error(Y, _), true)
        )).

% arg/3 with no position.
arguments :-
    all(I-X, arg(I, f(a, _, 3), X)),
    all(I, arg(I, f(a, b, a), a)),
    findall(J-Y, ( arg(J, g(1, 2), Y) ; arg(J, h(3), Y) ), Both), print(Both), nl,
    all(E, ( in(T, [atom, _]), catch(( arg(_, T, _), E = none ), error(E, _), true) )).

% Tables that are looked up in the image, until so much has been read that they are loaded.
term_expansion(table_of(Name), Facts) :-
    findall(Fact,
            (   between(1, 2000, N), Group is N mod 500, number_string(N, Text), Half is N / 2.0,
                Fact =.. [Name, N, group(Group), Text, Half, _]
            ),
            Facts).

:- dynamic changing/5.
table_of(fixed).
table_of(changing).

tables :-
    all(G-T-H-V, fixed(77, G, T, H, V)),
    all(N, fixed(N, _, "1999", _, _)),
    all(N, fixed(N, _, _, 3.5, _)),
    all(found, fixed(0, _, _, _, _)),
    all(N, fixed(N, group(7), _, _, _)),
    all(Count, aggregate_all(count, ( between(1, 3000, N), fixed(N, _, _, _, _) ), Count)),
    all(T, ( changing(5, _, T, _, _), assertz(changing(5, new, "new", 0, 0)) )),
    all(T, changing(5, _, T, _, _)).

% A cut that is the first goal of a clause's second function.
guarded(X, a) :-
    X > 0, X > -1, X > -2, X > -3, X > -4, X > -5, X > -6, X > -7, X > -8, X > -9, X > -10,
    X > -11, X > -12, X > -13, X > -14, X > -15, X > -16, X > -17, X > -18, X > -19, X > -20, X > -21,
    X > -22, X > -23, X > -24, X > -25, X > -26, X > -27, X > -28, X > -29, X > -30,
    !.
guarded(_, b).

% A built-in whose arguments are ground binds part of a global variable.
woken :- freeze(X, writeln(woke)), b_setval(k, X), b_getval(k, a), writeln(after).

main :- patterns, joins, wide, expressions, arguments, tables, all(Y, guarded(1, Y)), woken, halt.
