:- module('$flag', [flag/3, current_flag/1]).

%! flag(+Key, -Old, +New)
%  Old is the value kept under Key, at first 0. The value becomes New, an atom or an expression.
flag(Key, Old, New) :-
    get_flag(Key, Old),
    ( atom(New) -> Value = New ; Value is New ),
    set_flag(Key, Value).

%! current_flag(?Key)
%  flag/3 keeps a value under Key.
current_flag(Key) :-
    '$flag_keys'(Keys),
    member(Key, Keys).
