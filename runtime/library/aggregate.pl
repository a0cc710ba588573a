:- module(aggregate, [aggregate_all/3, aggregate_all/4, aggregate/3, aggregate/4, foreach/2, free_variables/4]).

:- meta_predicate
    aggregate_all(?, 0, -), aggregate_all(?, ?, 0, -), aggregate(?, ^, -), aggregate(?, ?, ^, -), foreach(0, 0).

%! aggregate_all(+Spec, :Goal, -Result)
%  Sums up Goal's answers by `count`, `sum(E)`, `max(E)`, `min(E)`, `max(E, W)`, `min(E, W)`, `bag(T)`, `set(T)` or a term of these.
aggregate_all(Spec, Goal, Result) :-
    (   Spec == count
    ->  total(1, Goal, Result)
    ;   nonvar(Spec), Spec = sum(Expression)
    ->  total(Expression, Goal, Result)
    ;   nonvar(Spec), extreme(Spec, Order, Value, Witness)
    ->  Best = best(none, [], [], _),
        (   call(Goal),
            ( number(Value) -> Key = Value ; key(Value, Key) ),
            Best = best(Found, Old, _, _),
            ( Found == none -> '$keep_arg'(1, Best, some) ; beats(Spec, Order, Key, Old) ),
            '$keep_arg'(2, Best, Key),
            '$keep_arg'(3, Best, Witness),
            fail
        ;   Best = best(some, Key, Kept, _),
            winner(Spec, Key-Kept, Result)
        )
    ;   template(Spec, Template),
        findall(Template, Goal, Answers),
        summary(Spec, Answers, Result)
    ).

total(Expression, Goal, Total) :-
    State = total(0, _),
    (   call(Goal),
        arg(1, State, Before),
        After is Before + Expression,
        '$keep_arg'(1, State, After),
        fail
    ;   arg(1, State, Total)
    ).

extreme(max(Value), >, Value, []).
extreme(min(Value), <, Value, []).
extreme(max(Value, Witness), >, Value, Witness).
extreme(min(Value, Witness), <, Value, Witness).

% Expressions compare by value, and anything else in the standard order.
key(Value, Key) :-
    (   number(Value) -> Key = Value
    ;   catch(Number is Value, error(type_error(evaluable, _), _), fail) -> Key = Number
    ;   Key = Value
    ).

candidate(Spec, Key-Witness) :- extreme(Spec, _, Value, Witness), key(Value, Key).

% Of two equal numbers, the first keeps its witness. With none, a float wins.
beats(Spec, Order, New, Old) :-
    (   number(New), number(Old), New =:= Old
    ->  functor(Spec, _, 1), float(New)
    ;   compare(Order, New, Old)
    ).

winner(max(_), Value-_, Value).
winner(min(_), Value-_, Value).
winner(max(_, _), Value-Witness, max(Value, Witness)).
winner(min(_, _), Value-Witness, min(Value, Witness)).

%! aggregate_all(+Spec, ?Distinct, :Goal, -Result)
%  As aggregate_all/3, but answers that agree on Distinct and on Spec count once.
aggregate_all(Spec, Distinct, Goal, Result) :-
    template(Spec, Template),
    findall(Distinct-Template, Goal, Found),
    sort(Found, Pairs),
    pairs_values(Pairs, Answers),
    summary(Spec, Answers, Result).

%! aggregate(+Spec, :Goal, -Result)
%! aggregate(+Spec, ?Distinct, :Goal, -Result)
%  As aggregate_all/3,4, but once for each binding of Goal's free variables, like bagof/3.
aggregate(Spec, Goal, Result) :-
    template(Spec, Template),
    bagof(Template, Goal, Answers),
    summary(Spec, Answers, Result).

aggregate(Spec, Distinct, Goal, Result) :-
    template(Spec, Template),
    setof(Distinct-Template, Goal, Pairs),
    pairs_values(Pairs, Answers),
    summary(Spec, Answers, Result).

% Template is what to keep of each answer.
template(Spec, Template) :-
    (   nonvar(Spec), \+ operation(Spec, _), compound(Spec)
    ->  Spec =.. [_|Specs],
        maplist(part_template, Specs, Template)
    ;   part_template(Spec, Template)
    ).

part_template(Spec, Template) :-
    '$expect'(nonvar, Spec, aggregate_all/3),
    (   operation(Spec, Kept)
    ->  Template = Kept
    ;   throw(error(domain_error(aggregate_template, Spec), context(aggregate_all/3, _)))
    ).

operation(count, 1).
operation(sum(Expression), Expression).
operation(bag(Term), Term).
operation(set(Term), Term).
operation(max(Value), max(Value)).
operation(min(Value), min(Value)).
operation(max(Value, Witness), max(Value, Witness)).
operation(min(Value, Witness), min(Value, Witness)).

summary(Spec, Answers, Result) :-
    (   Spec == count -> length(Answers, Result)
    ;   Spec = sum(_) -> sum_list(Answers, Result)
    ;   Spec = bag(_) -> Result = Answers
    ;   Spec = set(_) -> sort(Answers, Result)
    ;   extreme(Spec, _, _, _)
    ->  maplist(candidate, Answers, [First|Others]),
        foldl(better(Spec), Others, First, Winner),
        winner(Spec, Winner, Result)
    ;   Spec =.. [Name|Specs],
        foldl(column, Specs, Results, Answers, _),
        Result =.. [Name|Results]
    ).

better(Spec, New-Witness, Old-Kept, Best) :-
    ( extreme(Spec, Order, _, _), beats(Spec, Order, New, Old) -> Best = New-Witness ; Best = Old-Kept ).

column(Spec, Result, Rows, Rests) :- maplist(first, Rows, Column, Rests), summary(Spec, Column, Result).

first([X|Xs], X, Xs).

%! foreach(:Generator, :Goal)
%  Calls the conjunction of Goal's instances, one for each answer of Generator.
foreach(Generator, Goal) :-
    '$free_variables'(Generator, Goal, _, Shared),
    term_variables(Generator, Varying),
    findall(Varying, Generator, Answers),
    each_instance(Answers, instance(Varying, Shared, Goal)).

each_instance([], _).
each_instance([Values|Answers], Pattern) :-
    Pattern = instance(_, Shared, _),
    copy_term_nat(Pattern, instance(Values, Shared, Goal)),
    call(Goal),
    each_instance(Answers, Pattern).

%! free_variables(+Goal, +Template, +Known, -Variables)
%  Variables is Known after the variables of Goal that are not in Template, nor bound by `^`, `\+` or a bag.
free_variables(Term, Bound, Known, Variables) :-
    (   var(Term)
    ->  ( sub_var(Term, Bound-Known) -> Variables = Known ; Variables = [Term|Known] )
    ;   Term = (\+ _) -> Variables = Known
    ;   Term = Local^Goal -> free_variables(Goal, Local-Bound, Known, Variables)
    ;   ( Term = bagof(Local, Goal, List) ; Term = setof(Local, Goal, List) )
    ->  free_variables(Goal-List, Local-Bound, Known, Variables)
    ;   Term =.. [_|Arguments],
        foldl(free_in(Bound), Arguments, Known, Variables)
    ).

free_in(Bound, Term, Known, Variables) :- free_variables(Term, Bound, Known, Variables).
