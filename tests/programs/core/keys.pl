% Calls that leave no choice point, however their clauses differ. The output is SWI-Prolog's.
:- initialization(main).

key("inc", 1).
key("dec", 2).
key(0, 3).
key(0.0, 4).
key(-0.0, 5).
key(1.0e-300, 6).
key(4611686018427387904, 7).
key(100000000000000000000, 8).
key([], 9).

nested(token("a"), 1).
nested(token("b"), 2).

% These two share a hash.
long("0123456789012345678901234567890123456789012345678901234567890123456789a", 1).
long("0123456789012345678901234567890123456789012345678901234567890123456789b", 2).

typed(X, number) :- number(X).
typed("s", string).
typed(2.5, float).

toggle(State, Next) :- State = on(N), Next = off(N).
toggle(State, Next) :- State = off(N), M is N + 1, Next = on(M).

% With a big total, the interpreter has to choose between these.
counted(List, Total, Result) :- List = [_|Rest], Next is Total * 1000000, counted(Rest, Next, Result).
counted(List, Total, Result) :- List = [], Result is Total + 1.

:- dynamic register/3.
register(cpu, r(a), 1).
register(cpu, r(b), 2).
register(cpu, r("c"), _).

others :-
    show(toggle(on(1), A), A),
    findall(B, toggle(off(1), B), Toggled), print(Toggled), nl,
    show(counted([a, b, c, d, e], 1, C), C),
    show(register(cpu, r(a), D), D),
    findall(E, register(_, E, 2), Registers), print(Registers), nl,
    show(register(cpu, r(d), F), F),
    show(char_type(G, digit(5)), G).

show(Goal, Value) :- call_cleanup(Goal, Exit = det), !, ( Exit == det -> print(Value) ; print(more(Value)) ), nl.
show(_, _) :- writeln(none).

main :-
    forall(member(Key, ["inc", "dec", "other", 0, 0.0, -0.0, 1.0e-300, 4611686018427387904, 100000000000000000000, [], inc]),
           show(key(Key, N), N)),
    findall(Key-N, key(Key, N), Keys), print(Keys), nl,
    findall(N, nested(token("a"), N), Nested), print(Nested), nl,
    findall(N, ( long(Text, _), long(Text, N) ), Long), print(Long), nl,
    findall(Type, ( member(X, ["s", 2.5, 3.5]), typed(X, Type) ), Types), print(Types), nl,
    forall(( member(Spec, [max(X, W), min(X, W), max(X), min(X)]), member(Pairs, [[3.0-a, 3-b], [3-a, 3.0-b]]) ),
           ( aggregate_all(Spec, member(X-W, Pairs), Best), print(Best), nl )),
    others,
    halt.
