:- module('$rules', [rule/2, rule/3, copy_predicate_clauses/2]).

:- meta_predicate rule(:, ?), rule(:, ?, ?), copy_predicate_clauses(:, :).

%! rule(:Head, ?Rule)
%! rule(:Head, ?Rule, ?Reference)
%  Rule is a clause of Head's predicate: a fact, `Head :- Body`, `Head => Body` or `Head, Guard => Body`.
rule(Head, Rule) :- rule(Head, Rule, _).

rule(Qualified, Rule, Reference) :-
    strip_module(Qualified, Module, Given),
    ( nonvar(Reference) -> true ; must_be(callable, Given), functor(Given, Name, Arity), functor(Head, Name, Arity) ),
    clause(Module:Head, Body, Reference),
    (   predicate_property(Module:Head, ssu) -> single_sided(Head, Body, Found)
    ;   Body == true -> Found = Head
    ;   Found = (Head :- Body)
    ),
    Rule = Found.

% Undoes what loading or asserting made of a rule. The clause that says that none matches has no cut, and is no rule.
single_sided(Head, Goal, (Left => Body)) :-
    matched(Goal, Rest),
    guard(Rest, Guards, Body),
    exclude(==(true), Guards, Needed),
    comma_list(Left, [Head|Needed]).

matched(Goal, Rest) :-
    (   subsumes_term((subsumes_term(_, _), _ = _, _), Goal), Goal = (_, Left = Right, More)
    ;   subsumes_term((nonvar(A), A = _, _), Goal), Goal = (_, Left = Right, More), var(Left)
    ;   subsumes_term((_ == _, _), Goal), Goal = (Left == Right, More), var(Left), \+ compound(Right)
    ), !,
    Left = Right,
    matched(More, Rest).
matched(Goal, Goal).

guard((First, More), Guards, Body) :- ( First == ! -> Guards = [], Body = More ; Guards = [First|Rest], guard(More, Rest, Body) ).

%! copy_predicate_clauses(:From, :To)
%  Adds the clauses of one `Name/Arity` to another, which becomes dynamic.
copy_predicate_clauses(From, To) :-
    pi_head(From, Source),
    pi_head(To, Target),
    strip_module(Source, Home, Old),
    strip_module(Target, Module, New),
    ( predicate_property(Source, defined) -> true ; existence_error(procedure, From) ),
    Old =.. [_|Arguments],
    ( New =.. [_|Arguments] -> true ; domain_error(predicate_indicator, To) ),
    dynamic(user:To),
    forall(clause(Home:Old, Body), assertz(Home:(Module:New :- Body))).
