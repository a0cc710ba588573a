:- module(prolog_source, [valid_term_position/2]).

%! valid_term_position(@Term, @Position)
%  Position has the shape that the option `subterm_positions` gives for Term, with each part inside the whole.
%  Any part of it may be unbound.
valid_term_position(Term, Position) :- within(0-inf, Term, Position).

within(Start-End, Term, Position) :-
    (   var(Position)
    ->  true
    ;   compound(Position), arg(1, Position, From), arg(2, Position, To),
        ( var(From) -> First = Start ; integer(From), From >= Start, First = From ),
        ( var(To) -> Last = End ; integer(To), To =< End, Last = To ),
        First =< Last,
        shape(Position, Term, First-Last),
        !
    ).

shape(_-_, Term, _) :- \+ compound(Term).
shape(string_position(_, _), Term, _) :- is_of_type(text, Term).
shape(parentheses_term_position(_, _, Inner), Term, Range) :- within(Range, Term, Inner).
shape(brace_term_position(_, _, Inner), Term, Range) :- nonvar(Term), Term = {Argument}, within(Range, Argument, Inner).
shape(list_position(_, _, Elements, Tail), List, Range) :- elements(Elements, Tail, List, Range).
shape(term_position(_, _, From, To, Positions), Term, Range) :-
    compound(Term),
    compound_name_arguments(Term, Name, Arguments),
    within(Range, Name, From-To),
    maplist(within(Range), Arguments, Positions).
shape(dict_position(_, _, From, To, Entries), Dict, Range) :-
    is_dict(Dict, Tag),
    within(Range, Tag, From-To),
    dict_size(Dict, Count),
    ( var(Entries) -> true ; length(Entries, Count), maplist(within(Range, Dict), Entries) ).
shape(key_value_position(_, _, _, _, Key, KeyPosition, ValuePosition), Dict, Range) :-
    is_dict(Dict),
    get_dict(Key, Dict, Value),
    within(Range, Key, KeyPosition),
    within(Range, Value, ValuePosition).
shape(quasi_quotation_position(_, _, Syntax, Position, Text), _, Range) :-
    within(Range, Syntax, Position),
    within(Range, text, Text).

elements(Positions, Tail, List, Range) :-
    (   var(Positions) -> true
    ;   Positions = [Position|More]
    ->  nonvar(List), List = [Element|Rest], within(Range, Element, Position), elements(More, Tail, Rest, Range)
    ;   Tail == none -> List == []
    ;   within(Range, List, Tail)
    ).
