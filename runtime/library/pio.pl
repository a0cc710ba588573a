:- module(pio, [phrase_from_file/2, phrase_from_file/3, phrase_from_stream/2, stream_to_lazy_list/2]).

:- meta_predicate phrase_from_file(//, +), phrase_from_file(//, +, +), phrase_from_stream(//, +).

%! phrase_from_file(:Body, +File)
%! phrase_from_file(:Body, +File, +Options)
%! phrase_from_stream(:Body, +Stream)
%  The grammar body Body describes the codes of a file, opened with Options, or of a stream.
phrase_from_file(Body, File) :- phrase_from_file(Body, File, []).

phrase_from_file(Body, File, Options) :-
    setup_call_cleanup(open(File, read, Stream, Options), phrase_from_stream(Body, Stream), close(Stream)).

phrase_from_stream(Body, Stream) :-
    stream_to_lazy_list(Stream, Codes),
    phrase(Body, Codes).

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
