:- module('$host', ['$host_each'/3, '$host_rows'/3]).

%! '$host_each'(+Closure, +Inputs, -Outputs) is nondet.
%  Gives each answer of a Rust closure that returns an iterator. A cut drops the iterator.
'$host_each'(Closure, Inputs, Outputs) :-
    setup_call_cleanup('$host_open'(Closure, Inputs, Iterator, Variables),
                       answers(Closure, Iterator, Variables, Answer),
                       '$host_close'(Iterator)),
    Outputs = Answer.

answers(Closure, Iterator, Variables, Answer) :-
    '$host_next'(Closure, Iterator, Variables, Next, IsLast),
    (   IsLast == true
    ->  Answer = Next
    ;   (   Answer = Next
        ;   answers(Closure, Iterator, Variables, Answer)
        )
    ).

%! '$host_rows'(+Closure, +Inputs, -Outputs) is nondet.
%  Gives each answer of a host's function that returns them all at once.
'$host_rows'(Closure, Inputs, Outputs) :-
    '$host_call'(Closure, Inputs, [Row|Rows]),
    row(Rows, Row, Outputs).

row([], Row, Row).
row([Next|Rows], Row, Outputs) :- ( Outputs = Row ; row(Rows, Next, Outputs) ).
