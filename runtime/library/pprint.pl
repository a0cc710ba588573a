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
    text(Term, Priority, Text),
    string_length(Text, Width),
    (   Column + Width > Margin,
        Column < Margin,
        parts(Term, Opening, Parts, Closing)
    ->  write(Stream, Opening),
        string_length(Opening, Indent),
        Inner is Column + Indent,
        each(Parts, Closing, Inner, Margin, Stream),
        (   Closing == ')' -> true ; Bracket is Inner - 2, newline(Bracket, Stream) ),
        write(Stream, Closing)
    ;   write(Stream, Text)
    ).

text(Term, Priority, Text) :-
    foldsubterms(open_tags, Term, Names, []),
    format(string(Text), "~W", [Term, [quoted(true), portray(true), priority(Priority), variable_names(Names)]]).

open_tags(Dict, Names, Rest) :-
    is_dict(Dict),
    dict_pairs(Dict, Tag, Pairs),
    ( var(Tag) -> Names = ['_' = Tag|More] ; Names = More ),
    foldsubterms(open_tags, Pairs, More, Rest).

parts(Dict, Opening, Pairs, '}') :-
    is_dict(Dict), !,
    dict_pairs(Dict, Tag, Pairs),
    Pairs \== [],
    ( var(Tag) -> Opening = "_{ " ; format(string(Opening), "~q{ ", [Tag]) ).
parts(List, "[ ", List, ']') :- is_list(List), !, List \== [].
parts(Term, Opening, Arguments, ')') :-
    compound(Term),
    compound_name_arguments(Term, Name, Arguments),
    Arguments \== [],
    \+ memberchk(Name, ['.', {}, '$dict', '$dot']),
    \+ current_op(_, _, Name),
    format(string(Opening), "~q(", [Name]).

each([Part|Parts], Closing, Column, Margin, Stream) :-
    (   Closing == '}'
    ->  Part = Key-Value,
        format(string(Label), "~q:", [Key]),
        write(Stream, Label),
        string_length(Label, Width),
        Inner is Column + Width,
        term(Value, 599, Inner, Margin, Stream)
    ;   term(Part, 999, Column, Margin, Stream)
    ),
    (   Parts == []
    ->  true
    ;   write(Stream, ','),
        newline(Column, Stream),
        each(Parts, Closing, Column, Margin, Stream)
    ).

newline(Column, Stream) :- nl(Stream), tab(Stream, Column).
