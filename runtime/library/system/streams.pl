:- module('$streams', [
    tab/1, tab/2, term_string/3, sformat/2, sformat/3, write_length/3, stream_position_data/3, copy_stream_data/2,
    current_stream/3, read_pending_codes/3, get_single_char/1, prompt/2, prompt1/1, copy_stream_data/3,
    read_pending_chars/3, fill_buffer/1, read_clause/3
]).

%! tab(+Count)
%! tab(+Stream, +Count)
%  Writes Count spaces. Count is an expression.
tab(Count) :- current_output(Stream), tab(Stream, Count).

tab(Stream, Count) :-
    Spaces is Count,
    '$expect'(integer, Spaces, tab/2),
    Width is max(0, Spaces),
    '$format'(Stream, "~*c", [Width, 0' ], [], _).

%! term_string(?Term, ?String, +Options)
%  As term_string/2, with the options of read_term/2 or write_term/2.
term_string(Term, String, Options) :-
    (   var(String)
    ->  format(string(String), "~W", [Term, [quoted(true)|Options]])
    ;   ( is_dict(Options) -> dict_options(Options, List) ; List = Options ),
        (   '$is_lenient', is_list(List), \+ memberchk(quasi_quotations(_), List)
        ->  read_term_from_atom(String, Read, [quasi_quotations(Quotations)|List]),
            ( Quotations == [] -> true ; '$parse_quotations'(Quotations, List) ),
            Term = Read
        ;   read_term_from_atom(String, Term, List)
        )
    ).

%! sformat(-String, +Template)
%! sformat(-String, +Template, +Arguments)
%  Old forms of `format(string(String), ...)`.
sformat(String, Template) :- format(string(String), Template, []).
sformat(String, Template, Arguments) :- format(string(String), Template, Arguments).

%! write_length(@Term, -Length, +Options)
%  write_term/2 would write Length characters. Fails past the option `max_length(Most)`.
write_length(Term, Length, Options) :-
    (   select(max_length(Most), Options, Others) -> true ; Most = inf, Others = Options ),
    format(string(Text), "~W", [Term, Others]),
    string_length(Text, Length),
    Length =< Most.

%! stream_position_data(?Field, +Position, -Value)
%  Gives the `char_count`, `line_count`, `line_position` or `byte_count` of a position.
stream_position_data(char_count, '$stream_position'(Count, _, _, _), Count).
stream_position_data(line_count, '$stream_position'(_, Count, _, _), Count).
stream_position_data(line_position, '$stream_position'(_, _, Count, _), Count).
stream_position_data(byte_count, '$stream_position'(_, _, _, Count), Count).

%! copy_stream_data(+From, +To)
%  Writes to To all that is left of From.
copy_stream_data(From, To) :-
    read_string(From, 4096, Text),
    (   Text == ""
    ->  true
    ;   write(To, Text),
        copy_stream_data(From, To)
    ).

%! current_stream(?Object, ?Mode, ?Stream)
%  Stream is open to `read` or `write`. Object is its file's name, its descriptor, or `[]`.
current_stream(Object, Mode, Stream) :-
    stream_property(Stream, mode(Opened)),
    (   Opened == read -> Mode = read ; Mode = write ),
    (   stream_property(Stream, file_name(Name)) -> Object = Name
    ;   stream_property(Stream, file_no(Number)) -> Object = Number
    ;   Object = []
    ).

%! read_pending_codes(+Stream, -Codes, ?Tail)
%  Reads some of what comes next, at most a line, as a difference list. At the end both are `[]`.
read_pending_codes(Stream, Codes, Tail) :-
    (   at_end_of_stream(Stream)
    ->  Codes = [],
        Tail = []
    ;   read_line_to_codes(Stream, Line, End),
        (   var(End) -> Codes = Line, End = Tail ; append(Line, Tail, Codes) )
    ).

%! get_single_char(-Code)
%  Reads a line of `user_input`, and gives its first character that is not blank.
get_single_char(Code) :-
    read_string(user_input, "\n", " \t", End, Line),
    (   string_code(1, Line, First) -> Code = First ; Code = End ).

%! prompt(-Old, +New)
%! prompt1(+Text)
%  Accepted, to no effect: reading shows no prompt.
prompt('', _).
prompt1(_).

%! copy_stream_data(+From, +To, +Count)
%  Writes to To the next Count characters of From, or all that are left.
copy_stream_data(From, To, Count) :- read_string(From, Count, Text), write(To, Text).

%! read_pending_chars(+Stream, -Chars, ?Tail)
%! fill_buffer(+Stream)
%  The form of read_pending_codes/3 for characters, and a wait for input.
read_pending_chars(Stream, Chars, Tail) :-
    read_pending_codes(Stream, Codes, []),
    ( Codes == [] -> Chars = [], Tail = [] ; format(chars(Chars, Tail), "~s", [Codes]) ).

fill_buffer(Stream) :- peek_code(Stream, _).

%! read_clause(+Stream, -Term, +Options)
%  As read_term/3, but by default reports a syntax error and goes on to the next term.
read_clause(Stream, Term, Options) :- read_term(Stream, Term, [syntax_errors(dec10)|Options]).
