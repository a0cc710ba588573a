% Roads between towns. The C, Python and build-script examples all call this.

:- dynamic road/3.

road(bath, oxford, 110).
road(bath, birmingham, 155).
road(oxford, birmingham, 125).
road(oxford, leicester, 120).
road(birmingham, york, 215).
road(leicester, york, 175).

%! neighbour(+Town:atom, -Other:atom, -Km:integer) is nondet.
neighbour(Town, Other, Km) :- road(Town, Other, Km).
neighbour(Town, Other, Km) :- road(Other, Town, Km).

%! shortest(+From:atom, +To:atom, -Towns:list(atom), -Km:integer) is semidet.
%  Fails if no roads join the two.
shortest(From, To, Towns, Km) :-
    setof(K-Ts, route(From, To, [From], Ts, K), [Km-Towns|_]).

route(To, To, _, [To], 0) :- !.
route(From, To, Seen, [From|Towns], Km) :-
    neighbour(From, Next, First),
    \+ memberchk(Next, Seen),
    route(Next, To, [Next|Seen], Towns, Rest),
    Km is First + Rest.

%! hours(+Legs:list(integer), +Speed:integer, -Hours:float) is det.
hours(Legs, Speed, Hours) :-
    sum_list(Legs, Km),
    Hours is float(Km / Speed).
