% A recursion that is not a last call runs out of memory, even if what follows it does nothing.
:- initialization(main).

truth :- truth, true.
naming :- naming, _ = x.
fact :- fact, nothing.
branch(N) :- ( N > 0 -> branch(N), true ; true ).

nothing.

main :-
    set_prolog_flag(stack_limit, 20000000),
    forall(member(Goal, [truth, naming, fact, branch(1)]),
           ( catch(Goal, error(resource_error(_), _), true), print(Goal), nl )),
    halt.
