:- module('$fd_automata', ['$fd_automaton'/8]).

% Each step is a row of a table: the number of its arc, the node before, the label, and the node after.

'$fd_automaton'(Sequence, Template, Labels, Nodes, Arcs, Counters, Initials, Finals) :-
    '$fd_expect'(list(list), [Labels, Nodes, Arcs, Counters, Initials]),
    ( var(Sequence) -> Items = Labels ; '$fd_expect'(list, Sequence), Items = Sequence ),
    maplist(arc(Counters), Arcs, Steps, Updates),
    findall(Node, ( member(From-_-To, Steps), ( Node = From ; Node = To ) ; marked(Nodes, _, Node) ), Named),
    sort(Named, Names),
    findall(Name-Number, nth0(Number, Names, Name), Pairs),
    list_to_assoc(Pairs, Numbers),
    foldl(row(Numbers), Steps, Rows, 1, _),
    foldl(tuple, Labels, Tuples, Start, End),
    among(Nodes, source, Numbers, Start),
    among(Nodes, sink, Numbers, End),
    (   Counters == []
    ->  maplist(without_arc, Tuples, Moves), maplist(without_arc, Rows, Allowed), tuples_in(Moves, Allowed),
        Finals = []
    ;   tuples_in(Tuples, Rows),
        transpose(Updates, ByCounter),
        term_variables(Template-Counters, Own),
        term_variables(Own-Updates, All),
        append(Own, Shared, All),
        foldl(count(rule(Template, Counters, ByCounter, Shared)), Items, Tuples, Initials, Finals)
    ).

arc(Counters, arc(From, Label, To), From-Label-To, Counters) :- !.
arc(_, arc(From, Label, To, Expressions), From-Label-To, Expressions).

marked(Nodes, source, Node) :- member(source(Node), Nodes).
marked(Nodes, sink, Node) :- member(sink(Node), Nodes).

row(Numbers, From-Label-To, [Arc, Before, Label, After], Arc, Next) :-
    get_assoc(From, Numbers, Before),
    get_assoc(To, Numbers, After),
    Next is Arc + 1.

tuple(Label, [_, Before, Label, After], Before, After).

without_arc([_|Move], Move).

among(Nodes, Mark, Numbers, State) :-
    findall(Number, ( marked(Nodes, Mark, Node), get_assoc(Node, Numbers, Number) ), Allowed),
    element(_, Allowed, State).

count(Rule, Item, [Arc|_], Before, After) :-
    Rule = rule(_, _, _, Shared),
    copy_term_nat(Rule, rule(Item, Before, ByCounter, Shared)),
    maplist(updated(Arc), ByCounter, After).

updated(Arc, Expressions, Value) :- maplist(value, Expressions, Values), element(Arc, Values, Value).

value(Expression, Value) :- ( var(Expression) -> Value = Expression ; '$fd_compare'(#=, Value, Expression) ).
