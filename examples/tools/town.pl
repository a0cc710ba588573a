% Finds the longest of the shortest walks through a town, for the tools to look at.

:- initialization(main, main).
:- dynamic street/3.

build_town(Size) :-
    retractall(street(_, _, _)),
    forall(( between(1, Size, X), between(1, Size, Y), next_to(Size, X-Y, To), steps(X-Y, To, Steps) ),
           assertz(street(X-Y, To, Steps))).

next_to(Size, X-Y, East-Y) :- X < Size, East is X + 1.
next_to(Size, X-Y, X-North) :- Y < Size, North is Y + 1.

% The length of a street is that of a Collatz sequence.
steps(X-Y, U-V, Steps) :- Start is X * 7919 + Y * 104729 + U * V, collatz(Start, 0, Steps).

collatz(N, _, _) :- N < 1, !, domain_error(positive_integer, N).
collatz(1, Steps, Steps) :- !.
collatz(N, Before, Steps) :-
    ( N mod 2 =:= 0 -> Next is N // 2 ; Next is 3 * N + 1 ),
    After is Before + 1,
    collatz(Next, After, Steps).

distances(From, Distances) :-
    list_to_heap([0-From], Queue),
    empty_assoc(None),
    visit(Queue, None, Known),
    assoc_to_values(Known, Distances).

visit(Queue, Known, All) :-
    (   get_from_heap(Queue, Distance, Place, Rest)
    ->  (   get_assoc(Place, Known, _)
        ->  visit(Rest, Known, All)
        ;   put_assoc(Place, Known, Distance, More),
            findall(To-Steps, street(Place, To, Steps), Streets),
            enqueue(Streets, Distance, Rest, Longer),
            visit(Longer, More, All)
        )
    ;   All = Known
    ).

enqueue([], _, Queue, Queue).
enqueue([To-Steps|Streets], Distance, Queue, Longer) :-
    Further is Distance + Steps,
    add_to_heap(Queue, Further, To, Next),
    enqueue(Streets, Distance, Next, Longer).

main :-
    build_town(400),
    distances(1-1, Distances),
    max_list(Distances, Longest),
    format("The longest walk is ~D steps.~n", [Longest]).
