:- module('$evaluables', [current_arithmetic_function/1]).

%! current_arithmetic_function(?Head)
%  Head is an evaluable term.
current_arithmetic_function(Head) :-
    '$evaluables'(Heads),
    ( var(Head) -> member(Head, Heads) ; memberchk(Head, Heads) ).
