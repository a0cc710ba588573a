:- module('$grammar', [dcg_translate_rule/2, dcg_translate_rule/4, '$dcg_body'/4, '$append'/3]).

% Before: a --> [x], b, !, {g}.
% After:  a([x|S1], S) :- b(S1, S2), !, g, S = S2.
%
% The rest of the input is unified last, so a cut never sees it. Leading terminals go to the head.

%! dcg_translate_rule(+Rule, -Clause)
%  Clause is what the grammar rule `Head --> Body` stands for.
dcg_translate_rule((Left --> Body), Clause) :-
    (   nonvar(Left), Left = (NonTerminal, Pushback)
    ->  head(NonTerminal, S0, S, Head),
        opening(Body, S0, Rest, First),
        '$dcg_body'(Pushback, S, Rest, Last),
        both(First, Last, Goal)
    ;   head(Left, S0, S, Head),
        opening(Body, S0, S, Goal)
    ),
    ( Goal == true -> Clause = Head ; Clause = (Head :- Goal) ).

%! dcg_translate_rule(+Rule, ?Layout, -Clause, -NewLayout)
%  The same. NewLayout is left unbound.
dcg_translate_rule(Rule, _, Clause, _) :- dcg_translate_rule(Rule, Clause).

head(NonTerminal, S0, S, Head) :-
    (   nonvar(NonTerminal), NonTerminal = Module:Inner
    ->  Head = Module:Plain,
        head(Inner, S0, S, Plain)
    ;   callable(NonTerminal), '$dcg_control'(NonTerminal)
    ->  throw(error(permission_error(define, dcg_nonterminal, NonTerminal), _))
    ;   extended(NonTerminal, S0, S, Head)
    ).

opening(Body, S0, S, Goal) :-
    (   terminals(Body, S0, S)
    ->  Goal = true
    ;   nonvar(Body), Body = (First, Rest), terminals(First, S0, S1)
    ->  opening(Rest, S1, S, Goal)
    ;   '$dcg_body'(Body, S0, S, Goal)
    ).

'$dcg_body'(Body, S0, S, Goal) :-
    (   var(Body) -> Goal = phrase(Body, S0, S)
    ;   terminals(Body, List, S) -> Goal = (S0 = List)
    ;   test(Body, S0, Test) -> Goal = (Test, S = S0)
    ;   control(Body, S0, S, Control) -> Goal = Control
    ;   extended(Body, S0, S, Goal)
    ).

terminals(Body, List, Rest) :-
    (   string(Body)
    ->  string_codes(Body, Codes),
        '$append'(Codes, Rest, List)
    ;   is_list(Body),
        '$append'(Body, Rest, List)
    ).

% A test consumes nothing.
test(!, _, !).
test({}, _, true).
test({Goal}, _, Goal).
test(\+ Body, S0, \+ Goal) :- '$dcg_body'(Body, S0, _, Goal).

control((A, B), S0, S, Goal) :-
    step(A, S0, S1, First),
    '$dcg_body'(B, S1, S, Second),
    both(First, Second, Goal).
control((A ; B), S0, S, (Left ; Right)) :-
    '$dcg_body'(A, S0, S, Left),
    '$dcg_body'(B, S0, S, Right).
control('|'(A, B), S0, S, Goal) :- control((A ; B), S0, S, Goal).
control((A -> B), S0, S, (If -> Then)) :-
    step(A, S0, S1, If),
    '$dcg_body'(B, S1, S, Then).
control((A *-> B), S0, S, (If *-> Then)) :-
    step(A, S0, S1, If),
    '$dcg_body'(B, S1, S, Then).
control(Module:Body, S0, S, Module:Goal) :- '$dcg_body'(Body, S0, S, Goal).
control([X|Xs], S0, S, '$append'([X|Xs], S, S0)) :-
    '$skip_list'(_, Xs, Tail),
    ( var(Tail) -> true ; throw(error(type_error(list_or_partial_list, [X|Xs]), _)) ).

% As '$dcg_body'/4, where nothing has seen S yet, so that a test needs no unification.
step(Body, S0, S, Goal) :-
    (   Body == [] -> S = S0, Goal = true
    ;   nonvar(Body), test(Body, S0, Test) -> S = S0, Goal = Test
    ;   '$dcg_body'(Body, S0, S, Goal)
    ).

both(First, Second, Goal) :- ( First == true -> Goal = Second ; Goal = (First, Second) ).

extended(NonTerminal, S0, S, Goal) :-
    '$expect'(callable, NonTerminal, dcg_translate_rule/2),
    ( atom(NonTerminal) -> Name = NonTerminal, Own = [] ; compound_name_arguments(NonTerminal, Name, Own) ),
    '$append'(Own, [S0, S], All),
    Goal =.. [Name|All].

'$append'([], List, List).
'$append'([X|Xs], List, [X|Ys]) :- '$append'(Xs, List, Ys).
