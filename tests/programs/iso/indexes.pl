% Calls of many shapes find the same clauses through the indexes as by a search of them all.
:- initialization(main).
:- dynamic(fact/4).
:- dynamic(seed/1).

seed(7).

below(Limit, N) :-
    retract(seed(Old)), New is (Old * 1103515245 + 12345) mod 2147483648, assertz(seed(New)),
    N is (New >> 8) mod Limit.

% A term with a variable in about one place in Rarity.
term(Rarity, _, _) :- below(Rarity, 0), !.
term(Rarity, Depth, Term) :- below(7, Kind), Less is Depth - 1, term(Kind, Rarity, Less, Term).

term(Kind, Rarity, Depth, Term) :-
    Depth >= 0, Kind < 4, !,
    nth0(Kind, [p(A, B), p(A, B), [A|B], q(A)], Term), term(Rarity, Depth, A), term(Rarity, Depth, B).
term(_, _, _, Term) :- below(6, N), Big is 2 ^ 70, nth0(N, [a, 1, [], 1.5, Big, "text"], Term).

add(Number) :-
    term(40, 2, A), term(40, 1, B), term(40, 0, C),
    ( below(4, 0) -> asserta(fact(A, B, C, Number)) ; assertz(fact(A, B, C, Number)) ).

agree(A, B, C, Count) :-
    findall(N, fact(A, B, C, N), Found),
    findall(N, ( fact(X, Y, Z, N), X-Y-Z = A-B-C ), Found),
    length(Found, Count).

round(Round, Count) :-
    add(Round), term(5, 2, A), term(3, 1, B), term(2, 0, C),
    ( agree(A, B, C, Count) -> true ; print(disagree(A, B, C)), nl, Count = 0 ),
    ( below(3, 0), retract(fact(A, B, C, _)) -> true ; true ).

main :-
    aggregate_all(sum(Count), ( between(1, 700, Round), round(Round, Count) ), Total), print(Total), nl,
    retractall(fact(_, _, _, _)),
    % Keys that differ only past the words that are hashed, and a cyclic one.
    numlist(1, 600, Long),
    forall(between(1, 20, N), ( append(Long, [N], Key), assertz(fact(Key, a, b, N)) )),
    forall(between(1, 20, N), ( append(Long, [N], Key), findall(M, fact(Key, a, _, M), [N]) )),
    Cycle = [1|Cycle], \+ fact(Cycle, a, _, _),
    append(Long, [_], Open), aggregate_all(count, fact(Open, a, _, _), All), print(All), nl,
    halt.
