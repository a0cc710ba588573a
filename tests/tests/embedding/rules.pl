:- module(rules, [double/2]).
:- include(included).

%! double(+N:integer, -Twice:integer) is det.
double(N, Twice) :- Twice is 2 * N.
