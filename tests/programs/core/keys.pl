% Clauses that differ in a string, a float or a big integer. The output is SWI-Prolog's.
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
    halt.
