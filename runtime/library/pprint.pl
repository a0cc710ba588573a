:- module(pprint, [print_term/2]).

%! print_term(@Term, +Options)
%  Writes Term, over several lines if it would pass `right_margin(Column)`. Takes `output(Stream)` too.
print_term(Term, Options) :-
    current_output(Current),
    option(output(Stream), Options, Current),
    option(right_margin(Margin), Options, 72),
    line_position(Stream, Column),
    (   acyclic_term(Term) -> term(Term, 1200, Column, Margin, Stream) ; print(Stream, Term) ).

term(Term, Priority, Column, Margin, Stream) :-
    format(string(Text), "~W", [Term, [quoted(true), portray(true), priority(Priority)]]),
    string_length(Text, Width),
    (   Column + Width > Margin,
        Column < Margin,
        parts(Term, Opening, Parts, Closing)
    ->  write(Stream, Opening),
        string_length(Opening, Indent),
        Inner is Column + Indent,
        each(Parts, Inner, Margin, Stream),
        (   Closing == ']' -> newline(Column, Stream) ; true ),
        write(Stream, Closing)
    ;   write(Stream, Text)
    ).

parts(List, "[ ", List, ']') :- is_list(List), !, List \== [].
parts(Term, Opening, Arguments, ')') :-
    compound(Term),
    compound_name_arguments(Term, Name, Arguments),
    Arguments \== [],
    \+ memberchk(Name, ['.', {}, '$dict', '$dot']),
    \+ current_op(_, _, Name),
    format(string(Opening), "~q(", [Name]).

each([Part|Parts], Column, Margin, Stream) :-
    term(Part, 999, Column, Margin, Stream),
    (   Parts == []
    ->  true
    ;   write(Stream, ','),
        newline(Column, Stream),
        each(Parts, Column, Margin, Stream)
    ).

newline(Column, Stream) :- nl(Stream), tab(Stream, Column).
