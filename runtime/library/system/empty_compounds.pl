:- module('$empty_compounds', [
    '$()'/1, '$()'/2, '$()'/3, '$()'/4, '$()'/5, '$()'/6, '$()'/7, '$()'/8, '$()'/9, '$()'/10
]).

% The term `name()` is '$()'(name), so calling it, with any further arguments, comes here.

:- meta_predicate
    '$()'(0), '$()'(1, ?), '$()'(2, ?, ?), '$()'(3, ?, ?, ?), '$()'(4, ?, ?, ?, ?), '$()'(5, ?, ?, ?, ?, ?),
    '$()'(6, ?, ?, ?, ?, ?, ?), '$()'(7, ?, ?, ?, ?, ?, ?, ?), '$()'(8, ?, ?, ?, ?, ?, ?, ?, ?),
    '$()'(9, ?, ?, ?, ?, ?, ?, ?, ?, ?).

'$()'(Name) :- call(Name).
'$()'(Name, A) :- call(Name, A).
'$()'(Name, A, B) :- call(Name, A, B).
'$()'(Name, A, B, C) :- call(Name, A, B, C).
'$()'(Name, A, B, C, D) :- call(Name, A, B, C, D).
'$()'(Name, A, B, C, D, E) :- call(Name, A, B, C, D, E).
'$()'(Name, A, B, C, D, E, F) :- call(Name, A, B, C, D, E, F).
'$()'(Name, A, B, C, D, E, F, G) :- call(Name, A, B, C, D, E, F, G).
'$()'(Name, A, B, C, D, E, F, G, H) :- call(Name, A, B, C, D, E, F, G, H).
'$()'(Name, A, B, C, D, E, F, G, H, I) :- call(Name, A, B, C, D, E, F, G, H, I).
