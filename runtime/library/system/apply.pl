:- module('$apply', [apply/2]).

:- meta_predicate apply(:, +).

%! apply(:Goal, +Arguments)
%  Calls Goal with the list Arguments added.
apply(Goal, Arguments) :-
    '$expect'(list, Arguments, apply/2),
    Call =.. [call, Goal|Arguments],
    call(Call).
