:- module(shop, []).

%! total(+Prices:list(integer), -Sum:integer) is det.
%  Quotes """ and a backslash do not end the docstring: \
total([], 0).
total([Price|Prices], Sum) :- total(Prices, Rest), Sum is Price + Rest.

%! stock(+Item:atom, -Count:integer, -Fresh:boolean) is semidet.
stock(tea, 3, false).
stock(milk, 1, true).

%! count(+From:integer, ?N:integer) is nondet.
count(From, N) :- between(From, inf, N).

%! same(+In, -Out) is det.
same(X, X).

%! list(+Text:string, +Self:float, -Names:list(atom)) is semidet.
list(Text, Self, [true, [], null]) :- string(Text), float(Self).

%! word(-Word:atom)// is semidet.
word(hi) --> "hi".

%! query is semidet.
query.

%! wrong(+How:atom, -N:integer) is det.
wrong(type, one).

spin :- spin.
