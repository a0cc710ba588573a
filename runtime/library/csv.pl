:- module(csv, [
    csv//1, csv//2, csv_read_file/2, csv_read_file/3, csv_read_stream/3, csv_read_file_row/3, csv_read_row/3,
    csv_options/2, csv_write_file/2, csv_write_file/3, csv_write_stream/3
]).

%! csv_read_file(+File, -Rows)
%! csv_read_file(+File, -Rows, +Options)
%! csv_read_stream(+Stream, -Rows, +Options)
%! csv_read_file_row(+File, -Row, +Options)
%  Reads `row(Field, ...)` terms. The options are `separator`, `functor`, `arity`, `match_arity`, `strip`,
%  `convert`, `case`, `ignore_quotes`, `skip_header` and those of open/4. csv_read_file_row/3 reads a row at a time,
%  and `line(N)` counts them. An error gives the file, the line and the likely cause.
csv_read_file(File, Rows) :- csv_read_file(File, Rows, []).

csv_read_file(File, Rows, Given) :-
    for_file(File, Given, Options),
    setup_call_cleanup(open(File, read, Stream, Options), csv_read_stream(Stream, Rows, Options), close(Stream)).

csv_read_stream(Stream, Rows, Options) :-
    csv_options(Settings, Options),
    skip_header(Stream, Options),
    read_rows(Stream, Settings, Found),
    Rows = Found.

read_rows(Stream, Settings, Rows) :-
    ( read_row(Stream, Settings, Row) -> Rows = [Row|Rest], read_rows(Stream, Settings, Rest) ; Rows = [] ).

csv_read_file_row(File, Row, Given) :-
    for_file(File, Given, Options),
    option(line(Number), Options, _),
    csv_options(Settings, Options),
    setup_call_cleanup(open(File, read, Stream, Options),
                       ( skip_header(Stream, Options), each_row(Stream, Settings, Number, Row) ),
                       close(Stream)).

% Backtracking forgets the width of a row, so the rows may differ unless `arity` is given.
each_row(Stream, Settings, Number, Row) :-
    between(1, infinite, Count),
    ( read_row(Stream, Settings, Found) -> true ; !, fail ),
    ( Count == Number -> ! ; Number = Count ),
    Row = Found.

skip_header(Stream, Options) :-
    (   option(skip_header(Mark), Options),
        atom_length(Mark, Length),
        peek_string(Stream, Length, Start),
        Start \== "",
        ( atom_string(Mark, Start) ; sub_string(Start, 0, 1, _, First), sub_string("\r\n", _, 1, _, First) )
    ->  '$read_raw_line'(Stream, _),
        skip_header(Stream, Options)
    ;   true
    ).

for_file(File, Given, Options) :-
    ( file_name_extension(_, tsv, File) -> append(Given, [separator(0'\t)], Options) ; Options = Given ).

%! csv_options(-Compiled, +Options)
%! csv_read_row(+Stream, -Row, +Compiled)
%  Reads one row, or `end_of_file`.
csv_options(csv(Separator, Functor, width(Arity, _), Match, Strip, Convert, Case, Quotes), Options) :-
    '$expect'(list, Options, csv_options/2),
    setting(separator(Separator), integer, Options, 0',),
    setting(functor(Functor), atom, Options, row),
    option(arity(Arity), Options, _),
    ( var(Arity) -> true ; must_be(positive_integer, Arity) ),
    setting(match_arity(Match), boolean, Options, true),
    setting(strip(Strip), boolean, Options, false),
    setting(convert(Convert), boolean, Options, true),
    setting(case(Case), oneof([down, preserve, up]), Options, preserve),
    setting(ignore_quotes(Quotes), boolean, Options, false).

setting(Option, Type, Options, Default) :- option(Option, Options, Default), arg(1, Option, Value), must_be(Type, Value).

csv_read_row(Stream, Row, Settings) :-
    ( nonvar(Settings), functor(Settings, csv, 8) -> true ; must_be(nonvar, Settings), type_error(csv_options, Settings) ),
    ( read_row(Stream, Settings, Found) -> Row = Found ; Row = end_of_file ).

% Fails only at the end of the stream.
read_row(Stream, Settings, Row) :-
    line_count(Stream, Line),
    '$read_raw_line'(Stream, Codes),
    Codes \== [],
    row(Row, Settings, line(Stream, Line), Codes, _).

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

header(Mark) --> ( ( "\n" ; "\r\n" ; Mark, string_without(`\n`, _), "\n" ) -> header(Mark) ; [] ).

rows([], _) --> \+ [_], !.
rows([Row|Rows], Settings) --> row(Row, Settings, text), rows(Rows, Settings).

% Source is `text` if the list holds all of it, or else line(Stream, Number). Bad quotes fail in the first, as a
% grammar does, and are an error in the second.
row(Row, Settings, Source) -->
    fields(Fields, Settings, Source),
    {   Settings = csv(Separator, Functor, width(Arity, First), Match, _, _, _, _),
        length(Fields, Count),
        (   Match == false -> true
        ;   var(Arity) -> Arity = Count, First = Fields
        ;   Arity == Count -> true
        ;   likely_cause(Fields, First, Separator, Cause),
            refuse(Source, domain_error(row_arity(Arity), Count), Cause)
        ),
        Row =.. [Functor|Fields]
    }.

fields([Field|Fields], Settings, Source) -->
    { Settings = csv(Separator, _, _, _, Strip, _, _, IgnoresQuotes) },
    padding(Strip, Separator),
    (   { IgnoresQuotes == false }, "\""
    ->  quoted(Codes, Source),
        padding(Strip, Separator)
    ;   unquoted(Raw, Separator),
        { Strip == true -> split_string(Raw, "", " \t", [Text]), string_codes(Text, Codes) ; Codes = Raw }
    ),
    { value(Codes, Settings, Field) },
    (   [Separator] -> fields(Fields, Settings, Source)
    ;   ( "\r\n" ; "\n" ; "\r" ; \+ [_] ) -> { Fields = [] }
    ;   { Source \== text }, [Code],
        {   other_separator(Separator, Code, Cause) -> true
        ;   Cause = 'text follows a closing quote: a quote is not closed, or one inside a field is not doubled'
        },
        { refuse(Source, syntax_error(text_after_quote), Cause) }
    ).

padding(Strip, Separator) -->
    ( { Strip == true }, [Code], { Code \== Separator, memberchk(Code, ` \t`) } -> padding(Strip, Separator) ; [] ).

unquoted(Codes, Separator) -->
    (   [Code], { Code \== Separator, Code \== 0'\n, Code \== 0'\r }
    ->  { Codes = [Code|Rest] }, unquoted(Rest, Separator)
    ;   { Codes = [] }
    ).

quoted(Codes, Source) -->
    (   "\"\"" -> { Codes = [0'"|Rest] }, quoted(Rest, Source)
    ;   "\"" -> { Codes = [] }
    ;   [Code] -> { Codes = [Code|Rest] }, quoted(Rest, Source)
    ;   next_line(Source), quoted(Codes, Source)
    ).

next_line(line(Stream, Number), _, Codes) :-
    '$read_raw_line'(Stream, Codes),
    (   Codes == []
    ->  refuse(line(Stream, Number), syntax_error(unclosed_quote), 'a quote in this row is never closed')
    ;   true
    ).

% First is the row that set the width, unless an option did.
likely_cause(Fields, First, Separator, Cause) :-
    (   Fields == [''] -> Cause = 'the row is blank: remove it, or give match_arity(false)'
    ;   First == [''] -> Cause = 'the first row is blank: remove it, or give skip_header(#)'
    ;   ( nonvar(First), First = [Only] ; Fields = [Only] ), atom_codes(Only, Codes), member(Code, Codes),
        other_separator(Separator, Code, Cause)
    ->  true
    ;   nonvar(First), First = [_]
    ->  Cause = 'the first row has one field, and may be a title above the header: remove it, or give skip_header(Start)'
    ;   Cause = 'a field may be missing, or may hold the separator without quotes; match_arity(false) allows any width'
    ).

other_separator(Separator, Code, Cause) :-
    Code \== Separator,
    memberchk(Code-Written, [0';-(;), 0'\t-'\\t', 0',-(','), 0'|-('|')]),
    format(atom(Cause), "the fields seem to have another separator: give separator(0'~w)", [Written]).

refuse(text, Formal, Cause) :- throw(error(Formal, context(_, Cause))).
refuse(line(Stream, Number), Formal, Cause) :-
    (   stream_property(Stream, file_name(File))
    ->  format(atom(Words), "~w:~d: ~w", [File, Number, Cause])
    ;   format(atom(Words), "line ~d: ~w", [Number, Cause])
    ),
    throw(error(Formal, context(_, Words))).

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
