% The cut releases a cleanup, so the interpreter has the choice point of the disjunction when size/2 changes.
:- initialization(main, main).

size(0, 3).
size(1, 1).
size(1, 2).
hidden(Parts, Arguments) :- atomic_list_concat(Parts, Name), Goal =.. [Name|Arguments], call(Goal).

sizes(Key, Size) :-
    call_cleanup(size(1, _), write(cleaned)), !,
    ( hidden([dyn, amic], [size/2]), asserta(size(_, 9)), Size = none ; size(Key, Found), last([Found], Size) ).

main :- findall(Size, sizes(0, Size), All), print(All), nl.
