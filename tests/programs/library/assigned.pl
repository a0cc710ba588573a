% Backtracking undoes changes to a value that was assigned for good, whether or not a collection came between.
:- initialization(main, main).

undone(Keep, Change, Read, Value) :-
    ( Keep, Change, garbage_collect, fail ; Read, \+ \+ ( numbervars(Value, 0, _), print(Value), nl ) ).

main :-
    undone(nb_setval(a, f(_)), nb_getval(a, f(bound)), nb_getval(a, A), A),
    undone(nb_setval(b, kept), b_setval(b, passing), b_getval(b, B), B),
    undone(nb_setval(c, f(kept)), ( nb_getval(c, T), setarg(1, T, passing) ), nb_getval(c, C), C),
    State = state(none),
    undone(nb_setarg(1, State, [_, _]), State = state([X, X]), true, State).
