:- module(memory_file, [
    new_memory_file/1, free_memory_file/1, open_memory_file/3, open_memory_file/4, size_memory_file/2, size_memory_file/3,
    atom_to_memory_file/2, memory_file_to_atom/2, memory_file_to_atom/3, memory_file_to_codes/2, memory_file_to_codes/3,
    memory_file_to_string/2, memory_file_to_string/3, insert_memory_file/3, delete_memory_file/3, memory_file_substring/5,
    memory_file_line_position/4
]).

% The number of a file whose encoding is not UTF-8, and that encoding.
:- dynamic encoding/2.

%! new_memory_file(-File)
%! atom_to_memory_file(+Text, -File)
%! free_memory_file(+File)
%  Makes a file in memory, empty or with Text, or frees one.
new_memory_file(File) :- '$new_memory_file'(File).

atom_to_memory_file(Text, File) :- text_to_string(Text, String), '$new_memory_file'(File), replace(File, [String]).

free_memory_file(File) :- '$free_memory_file'(File), arg(1, File, Number), retractall(encoding(Number, _)).

%! open_memory_file(+File, +Mode, -Stream)
%! open_memory_file(+File, +Mode, -Stream, +Options)
%  Opens File, which no other stream has open, to `read`, `write` or `append`. The file keeps an `encoding(Encoding)`.
%  With `free_on_close(true)`, a file that is opened to read is freed.
open_memory_file(File, Mode, Stream) :- open_memory_file(File, Mode, Stream, []).

open_memory_file(File, Mode, Stream, Options) :-
    must_be(var, Stream),
    must_be(atom, Mode),
    ( memberchk(Mode, [read, write, append]) -> true ; domain_error(io_mode, Mode) ),
    ( option(encoding(Encoding), Options) -> true ; own_encoding(File, Encoding) ),
    opened(File, Mode, Encoding, Stream),
    arg(1, File, Number),
    retractall(encoding(Number, _)),
    (   Mode == read, option(free_on_close(true), Options) -> '$forget_memory_file'(File)
    ;   Encoding == utf8 -> true
    ;   assertz(encoding(Number, Encoding))
    ).

own_encoding(File, Encoding) :- ( nonvar(File), File = '$memory_file'(Number), encoding(Number, Own) -> Encoding = Own ; Encoding = utf8 ).

opened(File, Mode, Encoding, Stream) :-
    '$open_memory_file'(File, Mode, Stream),
    catch(set_stream(Stream, encoding(Encoding)), Ball, ( close(Stream), throw(Ball) )).

replace(File, Texts) :-
    own_encoding(File, Encoding),
    setup_call_cleanup(opened(File, write, Encoding, Out), forall(member(Text, Texts), write(Out, Text)), close(Out)).

%! memory_file_to_string(+File, -String)
%! memory_file_to_atom(+File, -Atom)
%! memory_file_to_codes(+File, -Codes)
%! size_memory_file(+File, -Count)
%  Give the text of a file that is not open, or the count of its characters. Each has a form with an encoding after
%  it, in which to read the bytes.
memory_file_to_string(File, String) :- own_encoding(File, Encoding), memory_file_to_string(File, String, Encoding).
memory_file_to_string(File, String, Encoding) :-
    setup_call_cleanup(opened(File, read, Encoding, In), read_string(In, _, Text), close(In)),
    String = Text.

memory_file_to_atom(File, Atom) :- own_encoding(File, Encoding), memory_file_to_atom(File, Atom, Encoding).
memory_file_to_atom(File, Atom, Encoding) :- memory_file_to_string(File, Text, Encoding), atom_string(Found, Text), Atom = Found.

memory_file_to_codes(File, Codes) :- own_encoding(File, Encoding), memory_file_to_codes(File, Codes, Encoding).
memory_file_to_codes(File, Codes, Encoding) :- memory_file_to_string(File, Text, Encoding), string_codes(Text, Codes).

size_memory_file(File, Count) :- own_encoding(File, Encoding), size_memory_file(File, Count, Encoding).
size_memory_file(File, Count, Encoding) :- memory_file_to_string(File, Text, Encoding), string_length(Text, Count).

%! insert_memory_file(+File, +Offset, +Text)
%! delete_memory_file(+File, +Offset, +Count)
%! memory_file_substring(+File, ?Before, ?Length, ?After, -String)
%  Change or read a part, in time that grows with the whole file. They count characters.
insert_memory_file(File, Offset, Text) :-
    halves(File, Offset, Front, Back),
    ( number(Text) -> New = Text ; text_to_string(Text, New) ),
    replace(File, [Front, New, Back]).

delete_memory_file(File, Offset, Count) :-
    must_be(nonneg, Count),
    halves(File, Offset, Front, Back),
    ( sub_string(Back, Count, _, 0, Left) -> true ; Left = "" ),
    replace(File, [Front, Left]).

memory_file_substring(File, Before, Length, After, String) :-
    memory_file_to_string(File, Text),
    sub_string(Text, Before, Length, After, String).

halves(File, Offset, Front, Back) :-
    must_be(nonneg, Offset),
    memory_file_to_string(File, Text),
    ( sub_string(Text, 0, Offset, _, Front) -> sub_string(Text, Offset, _, 0, Back) ; domain_error(offset, Offset) ).

%! memory_file_line_position(+File, ?Line, ?Column, ?Offset)
%  The character at Offset is on Line, counted from 1, after Column others.
memory_file_line_position(File, Line, Column, Offset) :-
    (   nonvar(Offset)
    ->  halves(File, Offset, Front, _), split_string(Front, "\n", "", Lines), length(Lines, Line), last(Lines, Last),
        string_length(Last, Column)
    ;   must_be(positive_integer, Line), must_be(nonneg, Column),
        memory_file_to_string(File, Text), split_string(Text, "\n", "", Lines),
        Above is Line - 1, length(Earlier, Above), append(Earlier, [Own|_], Lines),
        string_length(Own, Width), Column =< Width,
        atomic_list_concat(Earlier, Front), string_length(Front, Count), Offset is Count + Above + Column
    ).
