:- module(pio, [
    phrase_from_file/2, phrase_from_file/3, phrase_from_stream/2, stream_to_lazy_list/2, syntax_error//1,
    lazy_list_location//1, lazy_list_character_count//1
]).

:- meta_predicate phrase_from_file(//, +), phrase_from_file(//, +, +), phrase_from_stream(//, +).

%! phrase_from_file(:Body, +File)
%! phrase_from_file(:Body, +File, +Options)
%! phrase_from_stream(:Body, +Stream)
%  The grammar body Body describes the codes of a file, opened with Options, or of a stream.
phrase_from_file(Body, File) :- phrase_from_file(Body, File, []).

phrase_from_file(Body, File, Options) :-
    setup_call_cleanup(open(File, read, Stream, Options), phrase_from_stream(user:Body, Stream), close(Stream)).

phrase_from_stream(Body, Stream) :-
    stream_to_lazy_list(Stream, Codes),
    ( nb_current('$pio', Outer) -> true ; Outer = [] ),
    b_setval('$pio', Stream),
    phrase(Body, Codes),
    b_setval('$pio', Outer).

%! syntax_error(+Cause)//
%  Throws a syntax error, with the place that the grammar has reached.
syntax_error(Cause) --> lazy_list_location(Place), { throw(error(syntax_error(Cause), Place)) }.

%! lazy_list_location(-Place)//
%! lazy_list_character_count(-Count)//
%  Place is `file(Name, Line, Column, Count)` in phrase_from_file/2,3. Elsewhere both are `end_of_file-Left`.
lazy_list_location(Place, Codes, Codes) :-
    left(Codes, 0, Left, Tail),
    (   nb_current('$pio', Stream), Stream \== [], stream_property(Stream, file_name(File))
    ->  (   get_attr(Tail, pio, unread(_, Position))
        ->  stream_position_data(char_count, Position, Read)
        ;   read_file_to_string(File, Whole, []), string_length(Whole, Read)
        ),
        Count is Read - Left,
        place_in_file(File, Count, Place)
    ;   Place = end_of_file-Left
    ).

lazy_list_character_count(Count) --> lazy_list_location(Place), { Place = file(_, _, _, Found) -> Count = Found ; Count = Place }.

left(Codes, Left0, Left, Tail) :-
    ( nonvar(Codes), Codes = [_|Rest] -> Left1 is Left0 + 1, left(Rest, Left1, Left, Tail) ; Left = Left0, Tail = Codes ).

place_in_file(File, Count, file(File, Line, Column, Count)) :-
    setup_call_cleanup(open(File, read, Stream),
                       ( read_string(Stream, Count, _), line_count(Stream, Line), line_position(Stream, Column) ),
                       close(Stream)).

%! stream_to_lazy_list(+Stream, -Codes)
%  Codes are read as they are needed. A stream that cannot be repositioned is read at once.
stream_to_lazy_list(Stream, Codes) :-
    (   stream_property(Stream, reposition(true))
    ->  block(Stream, Codes)
    ;   read_stream_to_codes(Stream, Codes, [])
    ).

block(Stream, Codes) :-
    read_string(Stream, 16384, Text),
    (   at_end_of_stream(Stream)
    ->  string_codes(Text, Codes)
    ;   stream_property(Stream, position(Position)),
        put_attr(Tail, pio, unread(Stream, Position)),
        format(codes(Block, Tail), "~s", [Text]),
        Codes = Block
    ).

% Backtracking forgets a block, so it is read again from its position.
attr_unify_hook(unread(Stream, Position), Codes) :-
    set_stream_position(Stream, Position),
    block(Stream, Codes).
