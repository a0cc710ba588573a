:- module('$bags', [bagof/3, setof/3, (^)/2]).

:- meta_predicate bagof(?, ^, -), setof(?, ^, -), ^(?, 0).

%! bagof(?Template, :Goal, -Bag)
%  Bag lists Template for each answer, once for each binding of Goal's free variables. Fails if there is none.
bagof(Template, Goal, Bag) :-
    '$expect'(iso_partial_list, Bag, bagof/3),
    bag(Template, Goal, Bag).

%! setof(?Template, :Goal, -Set)
%  As bagof/3, but each list is sorted and has no duplicates.
setof(Template, Goal, Set) :-
    '$expect'(iso_partial_list, Set, setof/3),
    bag(Template, Goal, Bag),
    sort(Bag, Set).

%! ^(?Variables, :Goal)
%  Calls Goal. In bagof/3 and setof/3, keeps Variables from being free.
_ ^ Goal :- call(Goal).

bag(Template, Quantified, Bag) :-
    '$free_variables'(Template, Quantified, Goal, Free),
    (   Free == []
    ->  findall(Template, Goal, Found),
        Found \== [],
        Bag = Found
    ;   ( Free = [Witness] -> true ; Witness =.. [v|Free] ),
        findall(Witness-Template, Goal, Pairs),
        '$group_by_witness'(Pairs, [Group|Groups]),
        each_group(Groups, Group, Witness, Bag)
    ).

each_group([], Witness-Bag, Witness, Bag).
each_group([Next|Groups], Group, Witness, Bag) :-
    (   Group = Witness-Bag
    ;   each_group(Groups, Next, Witness, Bag)
    ).
