:- module(codesio, [
    format_to_codes/3, format_to_codes/4, with_output_to_codes/2, with_output_to_codes/3, write_to_codes/2,
    write_to_codes/3, write_term_to_codes/3, write_term_to_codes/4, read_from_codes/2, read_term_from_codes/3,
    open_codes_stream/2, with_output_to_codes/4
]).

:- meta_predicate with_output_to_codes(0, -), with_output_to_codes(0, -, ?).

%! format_to_codes(+Template, +Arguments, -Codes)
%! with_output_to_codes(:Goal, -Codes)
%! write_to_codes(@Term, -Codes)
%! write_term_to_codes(@Term, -Codes, +Options)
%  Give what is written as a list. Each has a form with the list's tail after it.
format_to_codes(Template, Arguments, Codes) :- format(codes(Codes), Template, Arguments).
format_to_codes(Template, Arguments, Codes, Tail) :- format(codes(Codes, Tail), Template, Arguments).

with_output_to_codes(Goal, Codes) :- with_output_to(codes(Codes), Goal).
with_output_to_codes(Goal, Codes, Tail) :- with_output_to(codes(Codes, Tail), Goal).

write_to_codes(Term, Codes) :- format(codes(Codes), "~w", [Term]).
write_to_codes(Term, Codes, Tail) :- format(codes(Codes, Tail), "~w", [Term]).

write_term_to_codes(Term, Codes, Options) :- format(codes(Codes), "~W", [Term, Options]).
write_term_to_codes(Term, Codes, Tail, Options) :- format(codes(Codes, Tail), "~W", [Term, Options]).

%! read_from_codes(+Codes, -Term)
%! read_term_from_codes(+Codes, -Term, +Options)
%! open_codes_stream(+Codes, -Stream)
%  Read from a list.
read_from_codes(Codes, Term) :- read_term_from_codes(Codes, Term, []).

read_term_from_codes(Codes, Term, Options) :- string_codes(Text, Codes), term_string(Term, Text, Options).

open_codes_stream(Codes, Stream) :- string_codes(Text, Codes), open_string(Text, Stream).

:- meta_predicate with_output_to_codes(0, -, -, ?).

%! with_output_to_codes(:Goal, -Stream, -Codes, ?Tail)
%  Goal is also told the stream that it writes to.
with_output_to_codes(Goal, Stream, Codes, Tail) :- with_output_to(codes(Codes, Tail), ( current_output(Stream), user:Goal )).
