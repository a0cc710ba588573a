:- module('$flag', [flag/3]).

%! flag(+Key, -Old, +New)
%  Old is the value kept under Key, at first 0. The value becomes New, an atom or an expression.
flag(Key, Old, New) :-
    get_flag(Key, Old),
    ( atom(New) -> Value = New ; Value is New ),
    set_flag(Key, Value).
