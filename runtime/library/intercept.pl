:- module(intercept, [
    intercept/3, intercept/4, intercept_all/4, nb_intercept_all/4, send_signal/1, send_silent_signal/1
]).

:- meta_predicate intercept(0, ?, 0), intercept(0, ?, 1, ?), intercept_all(?, 0, ?, -), nb_intercept_all(?, 0, ?, -).

%! intercept(:Goal, ?Ball, :Handler)
%! intercept(:Goal, ?Ball, :Handler, ?Argument)
%  Calls Goal. A signal from it that unifies with a copy of Ball calls a copy of Handler, and Goal goes on from where
%  it sent the signal. Argument is added to Handler, and is not copied.
intercept(Goal, Ball, Handler) :- within(Goal, handler(Ball, Handler, [])).
intercept(Goal, Ball, Handler, Argument) :- within(Goal, handler(Ball, Handler, [Argument])).

within(Goal, Handler) :-
    handlers(Outer),
    b_setval('$handlers', [Handler|Outer]),
    call(Goal),
    b_setval('$handlers', Outer).

handlers(Handlers) :- ( '$global_value'('$handlers', Found) -> Handlers = Found ; Handlers = [] ).

%! intercept_all(?Template, :Goal, ?Ball, -List)
%! nb_intercept_all(?Template, :Goal, ?Ball, -List)
%  List has Template for each signal of Goal that unifies with Ball. Only the second keeps those that Goal has
%  backtracked over.
intercept_all(Template, Goal, Ball, List) :-
    Found = found([]),
    intercept(Goal, Ball, add(Template), Found),
    arg(1, Found, Reversed),
    reverse(Reversed, List).

add(Item, Found) :- arg(1, Found, Earlier), '$set_arg'(1, Found, [Item|Earlier]).

nb_intercept_all(Template, Goal, Ball, List) :-
    duplicate_term([start], First),
    intercept(Goal, Ball, keep(Template), last(First)),
    duplicate_term(First, [_|List]).

keep(Item, Last) :- arg(1, Last, Cell), nb_setarg(2, Cell, [Item]), arg(2, Cell, New), nb_linkarg(1, Last, New).

%! send_signal(+Signal)
%! send_silent_signal(+Signal)
%  Calls the nearest handler for Signal, outside the intercept/3 that it is of. With none, the first raises
%  `unintercepted_signal(Signal)` and the second succeeds.
send_signal(Signal) :- send(Signal, loud).
send_silent_signal(Signal) :- send(Signal, silent).

send(Signal, Manner) :-
    handlers(Handlers),
    (   '$append'(_, [handler(Ball, Handler, Arguments)|Outer], Handlers),
        copy_term(Ball-Handler, Signal-Goal)
    ->  b_setval('$handlers', Outer),
        ( Arguments = [Argument] -> call(Goal, Argument) ; call(Goal) ),
        b_setval('$handlers', Handlers)
    ;   Manner == silent -> true
    ;   throw(error(unintercepted_signal(Signal), _))
    ).
