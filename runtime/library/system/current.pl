:- module('$current', [stream_property/2, current_op/3, current_char_conversion/2, current_prolog_flag/2]).

%! stream_property(?Stream, ?Property)
%  Stream is open and has Property, such as `alias(A)`, `mode(M)`, `file_name(F)` or `position(P)`.
stream_property(Stream, Property) :-
    '$stream_properties'(Stream, Property, [First|Rest]),
    answer(Rest, First, Stream-Property).

%! current_op(?Priority, ?Specifier, ?Name)
%  Name is an operator.
current_op(Priority, Specifier, Name) :-
    '$current_operators'(Priority, Specifier, Name, [First|Rest]),
    answer(Rest, First, op(Priority, Specifier, Name)).

%! current_char_conversion(?From, ?To)
%  The reader takes the character From for To.
current_char_conversion(From, To) :-
    '$current_conversions'(From, To, [First|Rest]),
    answer(Rest, First, From-To).

%! current_prolog_flag(?Flag, ?Value)
%  Flag has Value.
current_prolog_flag(Flag, Value) :-
    '$current_flags'(Flag, Value, [First|Rest]),
    answer(Rest, First, Flag-Value).

answer(_, Answer, Answer).
answer([Next|Rest], _, Answer) :- answer(Rest, Next, Answer).
