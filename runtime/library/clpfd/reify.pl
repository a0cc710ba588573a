:- module('$fd_reify', ['$fd_truth'/2]).

:- op(760, yfx, #<==>).
:- op(750, xfy, #==>).
:- op(750, yfx, #<==).
:- op(740, yfx, #\/).
:- op(730, yfx, #\).
:- op(720, yfx, #/\).
:- op(710, fy, #\).
:- op(700, xfx, #>).
:- op(700, xfx, #<).
:- op(700, xfx, #>=).
:- op(700, xfx, #=<).
:- op(700, xfx, #=).
:- op(700, xfx, #\=).
:- op(700, xfx, in).
:- op(700, xfx, in_set).
:- op(450, xfx, ..).

% A connective is a comparison of the sum of its operands' truth values, so it needs no propagator of its own.
% A sign of 1 means a formula as it is, and 0 its negation.

% '$fd_truth'(+Formula, +Sign): Formula holds, or with 0, it does not.
'$fd_truth'(Formula, Sign) :-
    form(Formula, Sign, Form),
    holds(Form).

% The forms are value(X, Sign), all(Forms), any(Forms), same(Form, Form), compare(Relation, Left, Right) and
% in(X, Domain). Only a value is ever negated.
form(X, Sign, Form) :- ( var(X) ; X == 0 ; X == 1 ), !, Form = value(X, Sign).
form(?(X), Sign, Form) :- !, Form = value(X, Sign).
form(#(X), Sign, Form) :- !, Form = value(X, Sign).
form(#\ P, Sign, Form) :- !, Other is 1 - Sign, form(P, Other, Form).
form(P #/\ Q, Sign, Form) :- !, joined(Sign, [P, Q], Sign, Form).
form(P #\/ Q, Sign, Form) :- !, Other is 1 - Sign, joined(Other, [P, Q], Sign, Form).
form(P #==> Q, Sign, Form) :- !, form(#\ P #\/ Q, Sign, Form).
form(P #<== Q, Sign, Form) :- !, form(P #\/ #\ Q, Sign, Form).
form(P #<==> Q, Sign, same(This, That)) :- !, form(P, 1, This), form(Q, Sign, That).
form(P #\ Q, Sign, Form) :- !, form(P #<==> #\ Q, Sign, Form).
form(X in Domain, Sign, in(X, Values)) :- !, ( Sign == 1 -> Values = Domain ; Values = \(Domain) ).
form(X in_set Set, Sign, Form) :- !, fdset_to_range(Set, Domain), form(X in Domain, Sign, Form).
form(tuples_in(Tuples, Rows), Sign, Form) :-
    !,
    '$fd_expect'(list(list), Tuples),
    '$fd_expect'(list(list(integer)), Rows),
    foldl(and_some_row(Rows), Tuples, 1, Formula),
    form(Formula, Sign, Form).
form(Formula, Sign, Form) :-
    (   comparison(Formula, Relation, Opposite, Left, Right)
    ->  total(Left, This, Conditions, Others),
        total(Right, That, Others, []),
        ( Sign == 1 -> compared(Relation, This, That, Compared) ; compared(Opposite, This, That, Compared) ),
        (   Conditions == [] -> Form = Compared
        ;   forms(Conditions, Sign, Forms), connected(Sign, [Compared|Forms], Form)
        )
    ;   domain_error(clpfd_reifiable_expression, Formula)
    ).

joined(IsAll, Formulas, Sign, Form) :- forms(Formulas, Sign, Forms), connected(IsAll, Forms, Form).

forms([], _, []).
forms([Formula|Formulas], Sign, [Form|Forms]) :- form(Formula, Sign, Form), forms(Formulas, Sign, Forms).

connected(1, Forms, all(Forms)).
connected(0, Forms, any(Forms)).

comparison(X #= Y, #=, #\=, X, Y).
comparison(X #\= Y, #\=, #=, X, Y).
comparison(X #< Y, #<, #>=, X, Y).
comparison(X #=< Y, #=<, #>, X, Y).
comparison(X #> Y, #>, #=<, X, Y).
comparison(X #>= Y, #>=, #<, X, Y).

% A test of a variable that is 0 or 1 is that variable.
compared(Relation, X, Y, Form) :-
    (   var(X), ( Y == 0 ; Y == 1 ), ( Relation == (#=) -> Sign = Y ; Relation == (#\=), Sign is 1 - Y ),
        '$fd_bounds'(X, 0, 1, _, _)
    ->  Form = value(X, Sign)
    ;   Form = compare(Relation, X, Y)
    ).

and_some_row(Rows, Tuple, Earlier, Earlier #/\ Some) :- foldl(or_row(Tuple), Rows, 0, Some).

or_row(Tuple, Row, Earlier, Formula) :-
    ( foldl(and_equal, Tuple, Row, 1, Equal) -> Formula = (Earlier #\/ Equal) ; Formula = Earlier ).

and_equal(X, Value, Earlier, Earlier #/\ X #= Value).

% A comparison is false where one of its functions has no value. So each such function gets an operand at which it
% has one, which is the real operand when the conditions hold.
total(Expression, Total) -->
    (   { compound(Expression), compound_name_arguments(Expression, Name, Operands) }
    ->  (   { Operands = [X, Y] } -> total(X, A), total(Y, B), binary(Name, A, B, Total)
        ;   { Operands = [X] } -> total(X, A), unary(Name, A, Total)
        ;   { Total = Expression }
        )
    ;   { Total = Expression }
    ).

binary(+, X, Y, X + Y) --> !.
binary(-, X, Y, X - Y) --> !.
binary(^, X, Y, X ^ Safe) -->
    !,
    (   { at_least(Y, 0) } -> { Safe = Y }
    ;   condition(Y #>= 0 #\/ abs(X) #= 1, Truth), { Safe = Y * Truth }
    ).
binary(rdiv, X, Y, X // Safe) --> !, divisor(Y, Safe), [X mod Safe #= 0].
binary(Name, X, Y, Total) -->
    ( { memberchk(Name, [//, div, mod, rem]) } -> divisor(Y, Safe) ; { Safe = Y } ),
    { Total =.. [Name, X, Safe] }.

unary(Name, X, Total) -->
    (   { memberchk(Name-Least, [msb-1, lsb-1, popcount-0]) } -> [X #>= Least], { Safe = max(X, Least) }
    ;   { Safe = X }
    ),
    { Total =.. [Name, Safe] }.

divisor(Y, Safe) -->
    ( { at_least(Y, 1) ; integer(Y), Y < 0 } -> { Safe = Y } ; condition(Y #\= 0, Truth), { Safe = Y + 1 - Truth } ).

condition(Formula, Truth) --> [Truth], { '$fd_truth'(Formula #<==> Truth, 1) }.

at_least(X, Bound) :- ( var(X) ; integer(X) ), !, '$fd_bounds'(X, Least, _, _, _), integer(Least), Least >= Bound.

holds(value(X, Sign)) :- '$fd_in'([X], Sign).
holds(all(Forms)) :- maplist(holds, Forms).
holds(any(Forms)) :-
    (   subject(any(Forms), X), ranges(any(Forms), X, 1..0, Domain) -> '$fd_in'([X], Domain)
    ;   counted(Forms, any, 0-0, Sum-_), '$fd_compare'(#>=, Sum, 1)
    ).
holds(same(This, That)) :-
    (   This = value(X, Sign) -> signed(Sign, That, Form), reify(Form, X)
    ;   That = value(_, _) -> holds(same(That, This))
    ;   reify(This, Truth), reify(That, Truth)
    ).
holds(compare(Relation, X, Y)) :- '$fd_compare'(Relation, X, Y).
holds(in(X, Domain)) :- '$fd_in'([X], Domain).

% Alternatives that each bound the same variable by constants are a domain.
ranges(any(Forms), X, Earlier, Domain) :- foldl(ranges_of(X), Forms, Earlier, Domain).
ranges(in(Y, Values), X, Earlier, Earlier \/ Values) :- X == Y.
ranges(compare(Relation, Y, Bound), X, Earlier, Earlier \/ Values) :-
    integer(Bound), X == Y, range(Relation, Bound, Values).

ranges_of(X, Form, Earlier, Domain) :- ranges(Form, X, Earlier, Domain).

subject(any([Form|_]), X) :- subject(Form, X).
subject(in(X, _), X) :- var(X).
subject(compare(_, X, _), X) :- var(X).

range(#=, N, N).
range(#\=, N, \(N)).
range(#<, N, \(N..sup)).
range(#=<, N, inf..N).
range(#>, N, \(inf..N)).
range(#>=, N, N..sup).

signed(1, Form, Form).
signed(0, Form, Negated) :- negated(Form, Negated).

negated(value(X, Sign), value(X, Other)) :- Other is 1 - Sign.
negated(all(Forms), any(Negated)) :- maplist(negated, Forms, Negated).
negated(any(Forms), all(Negated)) :- maplist(negated, Forms, Negated).
negated(same(This, That), same(This, Negated)) :- negated(That, Negated).
negated(compare(Relation, X, Y), compare(Opposite, X, Y)) :- comparison(_, Relation, Opposite, _, _), !.
negated(in(X, Domain), in(X, \(Domain))).

reify(value(X, Sign), Truth) :- literal(value(X, Sign), Literal), '$fd_compare'(#=, Truth, Literal).
reify(all(Forms), Truth) :- counted(Forms, all, 0-0, Sum-Count), '$fd_reify'(#>=, Sum, Count, Truth).
reify(any(Forms), Truth) :- counted(Forms, any, 0-0, Sum-_), '$fd_reify'(#>=, Sum, 1, Truth).
reify(same(This, That), Truth) :- literal(This, X), literal(That, Y), '$fd_reify'(#=, X, Y, Truth).
reify(compare(Relation, X, Y), Truth) :- '$fd_reify'(Relation, X, Y, Truth).
reify(in(X, Domain), Truth) :- '$fd_ends'(Domain, Ends), '$fd_post'(if_in, [X, Truth], Ends).

% An expression for the truth value of a form.
literal(Form, Literal) :-
    (   Form = value(X, Sign) -> '$fd_in'([X], 0..1), ( Sign == 1 -> Literal = X ; Literal = 1 - X )
    ;   reify(Form, Literal)
    ).

% Adds up the truth values, and counts them. Those under the same connective are taken in too.
counted([], _, Totals, Totals).
counted([Form|Forms], Connective, Sum-Count, Totals) :-
    (   functor(Form, Connective, 1) -> arg(1, Form, Inner), counted(Inner, Connective, Sum-Count, Next)
    ;   literal(Form, Literal), More is Count + 1, Next = (Sum + Literal)-More
    ),
    counted(Forms, Connective, Next, Totals).
