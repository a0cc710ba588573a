:- module('$host', ['$host_each'/3]).

%! '$host_each'(+Closure, +Inputs, -Outputs) is nondet.
%  Gives each answer of a Rust closure that returns an iterator. A cut drops the iterator.
'$host_each'(Closure, Inputs, Outputs) :-
    setup_call_cleanup('$host_open'(Closure, Inputs, Iterator),
                       answers(Closure, Iterator, Answer),
                       '$host_close'(Iterator)),
    Outputs = Answer.

answers(Closure, Iterator, Answer) :-
    '$host_next'(Closure, Iterator, Next, IsLast),
    (   IsLast == true
    ->  Answer = Next
    ;   (   Answer = Next
        ;   answers(Closure, Iterator, Answer)
        )
    ).
