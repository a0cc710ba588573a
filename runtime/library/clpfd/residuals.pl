:- module('$fd_residuals', ['$fd_residuals'//1, '$fd_range'/2]).

:- op(760, yfx, #<==>).
:- op(700, xfx, #>=).
:- op(700, xfx, #=<).
:- op(700, xfx, #=).
:- op(700, xfx, #\=).
:- op(700, xfx, in).
:- op(450, xfx, ..).

% The goals that would give a variable its domain, and those of its constraints that no other has given.
'$fd_residuals'(X) -->
    { '$fd_domain'(X, Ends), '$fd_range'(Ends, Domain), '$fd_take_propagators'(X, Propagators, Count) },
    ( { Domain == inf..sup, Count > 0 } -> [] ; [clpfd:(X in Domain)] ),
    foldl(described, Propagators).

described(Propagator) --> { Propagator =.. [Kind, Xs, Numbers], once(goal(Kind, Xs, Numbers, Goal)) }, [clpfd:Goal].

% The domain with these ends of intervals.
'$fd_range'([], 1..0).
'$fd_range'([Low, High|Ends], Domain) :- interval(Low, High, First), joined(Ends, First, Domain).

joined([], Domain, Domain).
joined([Low, High|Ends], Earlier, Domain) :- interval(Low, High, Next), joined(Ends, Earlier \/ Next, Domain).

interval(Low, High, Interval) :- ( Low == High -> Interval = Low ; Interval = Low..High ).

goal(Kind, Xs, Numbers, Goal) :- memberchk(Kind, [eq, ne, le]), linear(Kind, Xs, Numbers, Goal).
goal(if_in, [X, Truth], Ends, X in Domain #<==> Truth) :- '$fd_range'(Ends, Domain).
goal(Reified, All, Numbers, Goal #<==> Truth) :-
    atom_concat(if_, Kind, Reified), append(Xs, [Truth], All), linear(Kind, Xs, Numbers, Goal).
goal(all_different, Xs, _, all_different(Xs)).
goal(all_distinct, Xs, _, all_distinct(Xs)).
goal(cardinality, All, Keys, global_cardinality(Xs, Pairs)) :- counts(All, Keys, Xs, Pairs).
goal(counts, All, Keys, global_cardinality(Xs, Pairs, [consistency(value)])) :- counts(All, Keys, Xs, Pairs).
goal(circuit, Xs, _, circuit(Xs)).
goal(element, [Index, X|Xs], _, element(Index, Xs, X)).
goal(table, Xs, Cells, tuples_in([Xs], Rows)) :- rows(Cells, Xs, Rows).
goal(lex, All, _, lex_chain([Xs, Ys])) :- length(All, Both), Half is Both // 2, length(Xs, Half), append(Xs, Ys, All).
goal(apart, Starts, Durations, serialized(Starts, Durations)).
goal(cumulative, Xs, [Limit], cumulative(Tasks, [limit(Limit)])) :- tasks(Xs, Tasks).
goal(*, [X, Y, Z], _, X^2 #= Z) :- X == Y.
goal(Name, All, _, Goal) :-
    append(Operands, [Z], All),
    Function =.. [Name|Operands],
    ( memberchk(Name, [*, //, div, mod, rem, ^]) -> Goal = (Function #= Z) ; Goal = (Z #= Function) ).

counts(All, Keys, Xs, Pairs) :-
    append(Xs, Counts, All), same_length(Keys, Counts), pairs_keys_values(Pairs, Keys, Counts).

rows([], _, []).
rows([Cell|Cells], Xs, [Row|Rows]) :- same_length(Xs, Row), append(Row, Rest, [Cell|Cells]), rows(Rest, Xs, Rows).

tasks([], []).
tasks([Start, Duration, Use|Xs], [task(Start, Duration, _, Use, _)|Tasks]) :- tasks(Xs, Tasks).

% Each term goes to the side on which its weight is positive.
linear(Kind, Xs, Numbers, Goal) :-
    sides(Xs, Numbers, Left, Right, Constant), related(Kind, Left, Right, Constant, Goal).

sides([], [Constant], [], [], Constant).
sides([X|Xs], [Weight|Numbers], Left, Right, Constant) :-
    Size is abs(Weight),
    ( Size =:= 1 -> Term = X ; Term = Size * X ),
    ( Weight > 0 -> Left = [Term|Ls], Right = Rs ; Left = Ls, Right = [Term|Rs] ),
    sides(Xs, Numbers, Ls, Rs, Constant).

related(le, [X], [Y], Constant, Goal) :-
    var(X), var(Y), ( Constant =:= 0 -> Goal = (Y #>= X) ; Goal = (X #=< Y + Constant) ).
related(le, [], Right, Constant, Sum #>= Least) :- Least is -Constant, added(Right, 0, Sum).
related(le, Left, Right, Constant, This #=< That) :- balanced(Left, Right, Constant, This, That).
related(Kind, [], [X|Xs], Constant, Goal) :- Negated is -Constant, related(Kind, [X|Xs], [], Negated, Goal).
related(eq, [X], Right, Constant, Sum #= X) :-
    var(X), ( Right = [Y], var(Y), Constant > 0 ; Right = [_], Constant =:= 0 ; Right = [_, _], Constant =:= 0 ),
    added(Right, Constant, Sum), nonvar(Sum).
related(eq, Left, Right, Constant, This #= That) :- balanced(Left, Right, Constant, This, That).
related(ne, Left, Right, Constant, This #\= That) :- balanced(Left, Right, Constant, This, That).

balanced(Left, Right, Constant, This, That) :-
    (   Constant < 0, Right \== [] -> Size is -Constant, added(Left, Size, This), added(Right, 0, That)
    ;   added(Left, 0, This), added(Right, Constant, That)
    ).

added([], Constant, Constant).
added([First|Terms], Constant, Sum) :-
    foldl(plus_term, Terms, First, Variable),
    ( Constant =:= 0 -> Sum = Variable ; Sum = Variable + Constant ).

plus_term(Term, Sum, Sum + Term).
