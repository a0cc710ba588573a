:- module(solution_sequences, [
    distinct/1, distinct/2, reduced/1, reduced/3, limit/2, offset/2, call_nth/2, order_by/2, group_by/4
]).

:- meta_predicate
    distinct(0), distinct(?, 0), reduced(0), reduced(?, 0, +), limit(+, 0), offset(+, 0), call_nth(0, ?),
    order_by(+, 0), group_by(?, ?, 0, -).

%! distinct(:Goal)
%! distinct(?Witness, :Goal)
%  The answers of Goal, without those in which Witness is a variant of an earlier one.
distinct(Goal) :- distinct(Goal, Goal).

distinct(Witness, Goal) :-
    term_variables(Witness, Variables),
    empty_nb_set(Seen),
    call(Goal),
    add_nb_set(Variables, Seen, true).

%! reduced(:Goal)
%! reduced(?Witness, :Goal, +Options)
%  As distinct/1,2, but forgets what it has seen after `size_limit(N)` answers.
reduced(Goal) :- reduced(Goal, Goal, []).

reduced(Witness, Goal, Options) :-
    option(size_limit(Limit), Options, 10000),
    term_variables(Witness, Variables),
    empty_nb_set(Empty),
    State = seen(Empty),
    call(Goal),
    arg(1, State, Seen),
    add_nb_set(Variables, Seen, true),
    ( size_nb_set(Seen, Size), Size > Limit -> empty_nb_set(Fresh), nb_setarg(1, State, Fresh) ; true ).

%! limit(+Count, :Goal)
%  The first Count answers of Goal.
limit(Count, Goal) :-
    (   Count == infinite
    ->  call(Goal)
    ;   Count > 0,
        numbered(Goal, N),
        ( N >= Count -> ! ; true )
    ).

%! offset(+Count, :Goal)
%  The answers of Goal after the first Count.
offset(Count, Goal) :-
    (   Count >= 0
    ->  numbered(Goal, N), N > Count
    ;   throw(error(domain_error(not_less_than_zero, Count), context(offset/2, _)))
    ).

%! call_nth(:Goal, ?N)
%  Goal has just given its Nth answer.
call_nth(Goal, N) :-
    (   var(N)
    ->  numbered(Goal, N)
    ;   '$expect'(integer, N, call_nth/2),
        N >= 1
    ->  numbered(Goal, N), !
    ;   throw(error(domain_error(not_less_than_one, N), context(call_nth/2, _)))
    ).

numbered(Goal, N) :-
    State = count(0, _),
    call(Goal),
    arg(1, State, Before),
    Now is Before + 1,
    '$keep_arg'(1, State, Now),
    N = Now.

%! order_by(+Specs, :Goal)
%  The answers of Goal, sorted by a list of `asc(Term)` and `desc(Term)`.
order_by(Specs, Goal) :-
    '$expect'(list, Specs, order_by/2),
    ( Specs == [] -> throw(error(domain_error(non_empty_list, []), context(order_by/2, _))) ; true ),
    maplist(direction, Specs, Keys, Orders),
    term_variables(Goal, Variables),
    Row =.. [row, Variables|Keys],
    findall(Row, Goal, Rows),
    sorted_from(Orders, 2, Rows, Sorted),
    member(Row, Sorted).

direction(Spec, Key, Order) :-
    '$expect'(nonvar, Spec, order_by/2),
    (   Spec = asc(Key) -> Order = (@=<)
    ;   Spec = desc(Key) -> Order = (@>=)
    ;   throw(error(domain_error(order_specifier, Spec), context(order_by/2, _)))
    ).

% The sort is stable, so the most significant key goes last.
sorted_from([], _, Rows, Rows).
sorted_from([Order|Orders], Column, Rows, Sorted) :-
    Next is Column + 1,
    sorted_from(Orders, Next, Rows, Partly),
    sort(Column, Order, Partly, Sorted).

%! group_by(?By, ?Template, :Goal, -Bag)
%  As bagof/3, where only the variables of By are free.
group_by(By, Template, Goal, Bag) :-
    '$free_variables'(By-Template, Goal, _, Others),
    Quantified = Others^Goal,
    bagof(Template, Quantified, Bag).
