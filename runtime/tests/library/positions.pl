at(Text, Position) :- term_string(_, Text, [subterm_positions(Position)]).

comments(Text, Comments) :-
    open_string(Text, Stream),
    read_term(Stream, _, [comments(Found)]),
    findall(Line:Offset-Comment,
            ( member(Position-Comment, Found),
              stream_position_data(line_count, Position, Line), stream_position_data(char_count, Position, Offset) ),
            Comments).

:- op(100, yf, blocks:[]), op(100, yf, blocks:{}).

greet :- write(hello).
