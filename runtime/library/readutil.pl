:- module(readutil, [read_stream_to_codes/2, read_file_to_string/3, read_file_to_codes/3, read_file_to_terms/3]).

%! read_stream_to_codes(+Stream, -Codes)
%  Reads all that is left of Stream.
read_stream_to_codes(Stream, Codes) :- read_stream_to_codes(Stream, Codes, []).

%! read_file_to_string(+File, -String, +Options)
%! read_file_to_codes(+File, -Codes, +Options)
%! read_file_to_terms(+File, -Terms, +Options)
%  Reads a whole file. Options are those of open/4 and read_term/3, and `tail(Tail)` for a list.
read_file_to_string(File, String, Options) :-
    setup_call_cleanup(open(File, read, Stream, Options), read_string(Stream, _, Text), close(Stream)),
    String = Text.

read_file_to_codes(File, Codes, Options) :-
    select_option(tail(Tail), Options, Others, []),
    setup_call_cleanup(open(File, read, Stream, Others), read_stream_to_codes(Stream, Codes, Tail), close(Stream)).

read_file_to_terms(File, Terms, Options) :-
    select_option(tail(Tail), Options, Others, []),
    setup_call_cleanup(open(File, read, Stream, Others), terms(Stream, Others, Terms, Tail), close(Stream)).

terms(Stream, Options, Terms, Tail) :-
    read_term(Stream, Term, Options),
    (   Term == end_of_file
    ->  Terms = Tail
    ;   Terms = [Term|Rest],
        terms(Stream, Options, Rest, Tail)
    ).
