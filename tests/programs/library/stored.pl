% A library may put a variable into a term that was ground.
:- initialization(main, main).
:- use_module(library(hashtable)).

main :-
    ht_new(Table),
    ground(Table),
    ht_put(Table, key, Value),
    ht_get(Table, key, found),
    writeln(Value).
