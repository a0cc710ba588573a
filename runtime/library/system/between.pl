:- module('$between', [between/3]).

%! between(+Low, +High, ?N)
%  N is an integer from Low to High. High may be `inf`.
between(Low, High, N) :-
    (   var(N), integer(Low), integer(High)
    ->  Low =< High,
        count_to(Low, High, N)
    ;   integer(N), integer(Low), integer(High)
    ->  Low =< N,
        N =< High
    ;   '$expect'(integer, Low, between/3),
        ( High == inf -> true ; High == infinite -> true ; '$expect'(integer, High, between/3) ),
        (   var(N)
        ->  count_from(Low, N)
        ;   '$expect'(integer, N, between/3),
            Low =< N
        )
    ).

count_to(Low, High, N) :- Low >= High, !, N = Low.
count_to(Low, _, Low).
count_to(Low, High, N) :- Next is Low + 1, count_to(Next, High, N).

count_from(Low, Low).
count_from(Low, N) :- Next is Low + 1, count_from(Next, N).
