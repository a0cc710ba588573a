:- module(csv, [
    csv//1, csv//2, csv_read_file/2, csv_read_file/3, csv_read_stream/3, csv_read_file_row/3, csv_read_row/3,
    csv_options/2, csv_write_file/2, csv_write_file/3, csv_write_stream/3
]).

%! csv_read_file(+File, -Rows)
%! csv_read_file(+File, -Rows, +Options)
%! csv_read_stream(+Stream, -Rows, +Options)
%! csv_read_file_row(+File, -Row, +Options)
%  Reads `row(Field, ...)` terms. The options are `separator`, `functor`, `arity`, `match_arity`, `strip`,
%  `convert`, `case`, `ignore_quotes`, `skip_header` and those of open/4.
csv_read_file(File, Rows) :- csv_read_file(File, Rows, []).

csv_read_file(File, Rows, Given) :-
    for_file(File, Given, Options),
    setup_call_cleanup(open(File, read, Stream, Options), csv_read_stream(Stream, Rows, Options), close(Stream)).

csv_read_stream(Stream, Rows, Options) :-
    read_stream_to_codes(Stream, Codes),
    phrase(csv(Found, Options), Codes),
    Rows = Found.

csv_read_file_row(File, Row, Given) :-
    select_option(line(Line), Given, Options, _),
    csv_read_file(File, Rows, Options),
    nth1(Line, Rows, Row).

for_file(File, Given, Options) :-
    ( file_name_extension(_, tsv, File) -> append(Given, [separator(0'\t)], Options) ; Options = Given ).

%! csv_options(-Compiled, +Options)
%! csv_read_row(+Stream, -Row, +Compiled)
%  Reads one row, or `end_of_file`.
csv_options(csv(Separator, Functor, Arity, Match, Strip, Convert, Case, Quotes), Options) :-
    option(separator(Separator), Options, 0',),
    option(functor(Functor), Options, row),
    option(arity(Arity), Options, _),
    option(match_arity(Match), Options, true),
    option(strip(Strip), Options, false),
    option(convert(Convert), Options, true),
    option(case(Case), Options, preserve),
    option(ignore_quotes(Quotes), Options, false).

csv_read_row(Stream, Row, Settings) :-
    ( at_end_of_stream(Stream) -> Row = end_of_file ; read_row(Stream, [], Settings, Found), Row = Found ).

% A quoted field may go on to the next line.
read_row(Stream, Earlier, Settings, Row) :-
    read_line_to_codes(Stream, Line, []),
    append(Earlier, Line, Codes),
    ( phrase(row(Row, Settings), Codes) -> true ; Line \== [], read_row(Stream, Codes, Settings, Row) ).

%! csv(?Rows)//
%! csv(?Rows, +Options)//
%  Parses rows, or if they are given, generates their text.
csv(Rows) --> csv(Rows, []).

csv(Rows, Options) -->
    { csv_options(Settings, Options) },
    (   { ground(Rows) }
    ->  written_rows(Rows, Settings)
    ;   ( { option(skip_header(Mark), Options) } -> { atom_codes(Mark, Codes) }, header(Codes) ; [] ),
        rows(Rows, Settings)
    ).

header(Mark) --> ( ( "\n" ; Mark, string_without(`\n`, _), "\n" ) -> header(Mark) ; [] ).

rows([], _) --> \+ [_], !.
rows([Row|Rows], Settings) --> row(Row, Settings), rows(Rows, Settings).

row(Row, Settings) -->
    fields(Fields, Settings),
    {   Settings = csv(_, Functor, Arity, Match, _, _, _, _),
        length(Fields, Count),
        ( ( Match == false ; Arity = Count ) -> Row =.. [Functor|Fields] ; domain_error(row_arity(Arity), Count) )
    }.

fields([Field|Fields], Settings) -->
    { Settings = csv(Separator, _, _, _, Strip, _, _, IgnoresQuotes) },
    padding(Strip, Separator),
    (   { IgnoresQuotes == false }, "\""
    ->  quoted(Codes),
        padding(Strip, Separator)
    ;   string_without([Separator, 0'\r, 0'\n], Raw),
        { Strip == true -> split_string(Raw, "", " \t", [Text]), string_codes(Text, Codes) ; Codes = Raw }
    ),
    { value(Codes, Settings, Field) },
    ( [Separator] -> fields(Fields, Settings) ; ( "\r\n" ; "\n" ; "\r" ; \+ [_] ) -> { Fields = [] } ).

padding(Strip, Separator) -->
    ( { Strip == true }, [Code], { Code \== Separator, memberchk(Code, ` \t`) } -> padding(Strip, Separator) ; [] ).

quoted(Codes) -->
    (   "\"\"" -> { Codes = [0'"|Rest] }, quoted(Rest)
    ;   "\"" -> { Codes = [] }
    ;   [Code], { Codes = [Code|Rest] }, quoted(Rest)
    ).

value(Codes, csv(_, _, _, _, _, Convert, Case, _), Value) :-
    ( Convert == true -> name(Plain, Codes) ; atom_codes(Plain, Codes) ),
    (   atom(Plain), Case == down -> downcase_atom(Plain, Value)
    ;   atom(Plain), Case == up -> upcase_atom(Plain, Value)
    ;   Value = Plain
    ).

%! csv_write_file(+File, +Rows)
%! csv_write_file(+File, +Rows, +Options)
%! csv_write_stream(+Stream, +Rows, +Options)
%  Writes each row's arguments on a line that ends in CR LF.
csv_write_file(File, Rows) :- csv_write_file(File, Rows, []).

csv_write_file(File, Rows, Given) :-
    for_file(File, Given, Options),
    setup_call_cleanup(open(File, write, Stream, Options), csv_write_stream(Stream, Rows, Options), close(Stream)).

csv_write_stream(Stream, Rows, Options) :-
    must_be(list, Rows),
    csv_options(Settings, Options),
    forall(member(Row, Rows), ( phrase(written_rows([Row], Settings), Codes), format(Stream, "~s", [Codes]) )).

written_rows([], _) --> [].
written_rows([Row|Rows], Settings) -->
    { Row =.. [_|Fields], arg(1, Settings, Separator) },
    written_fields(Fields, Separator),
    "\r\n",
    written_rows(Rows, Settings).

written_fields([], _) --> [].
written_fields([Field|Fields], Separator) -->
    { ( atomic(Field) -> true ; must_be(number, Field) ), atom_codes(Field, Codes) },
    (   { member(Code, Codes), memberchk(Code, [Separator, 0'", 0'\r, 0'\n]) }
    ->  "\"", doubled(Codes), "\""
    ;   Codes
    ),
    ( { Fields == [] } -> [] ; [Separator], written_fields(Fields, Separator) ).

doubled([]) --> [].
doubled([Code|Codes]) --> ( { Code == 0'" } -> "\"\"" ; [Code] ), doubled(Codes).
