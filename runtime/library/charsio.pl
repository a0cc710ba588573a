:- module(charsio, [
    format_to_chars/3, with_output_to_chars/2, write_to_chars/2, atom_to_chars/2, number_to_chars/2, read_from_chars/2,
    read_term_from_chars/3, open_chars_stream/2, format_to_chars/4, with_output_to_chars/3, with_output_to_chars/4,
    write_to_chars/3, atom_to_chars/3, number_to_chars/3
]).

:- meta_predicate with_output_to_chars(0, -).

%! format_to_chars(+Template, +Arguments, -Codes)
%! with_output_to_chars(:Goal, -Codes)
%! write_to_chars(@Term, -Codes)
%! atom_to_chars(+Atom, -Codes)
%! number_to_chars(+Number, -Codes)
%! read_from_chars(+Codes, -Term)
%! read_term_from_chars(+Codes, -Term, +Options)
%! open_chars_stream(+Codes, -Stream)
%  Old names for what `library(codesio)` does. The lists hold codes.
format_to_chars(Template, Arguments, Codes) :- format_to_codes(Template, Arguments, Codes).
with_output_to_chars(Goal, Codes) :- with_output_to_codes(Goal, Codes).
write_to_chars(Term, Codes) :- write_to_codes(Term, Codes).
atom_to_chars(Atom, Codes) :- must_be(atom, Atom), atom_codes(Atom, Codes).
number_to_chars(Number, Codes) :- must_be(number, Number), number_codes(Number, Codes).
read_from_chars(Codes, Term) :- read_from_codes(Codes, Term).
read_term_from_chars(Codes, Term, Options) :- read_term_from_codes(Codes, Term, Options).
open_chars_stream(Codes, Stream) :- open_codes_stream(Codes, Stream).

:- meta_predicate with_output_to_chars(0, -, ?), with_output_to_chars(0, -, -, ?).

%! format_to_chars(+Template, +Arguments, -Codes, ?Tail)
%! with_output_to_chars(:Goal, -Codes, ?Tail)
%! with_output_to_chars(:Goal, -Stream, -Codes, ?Tail)
%! write_to_chars(@Term, -Codes, ?Tail)
%! atom_to_chars(+Atom, -Codes, ?Tail)
%! number_to_chars(+Number, -Codes, ?Tail)
%  The same, with a list that ends in Tail.
format_to_chars(Template, Arguments, Codes, Tail) :- format_to_codes(Template, Arguments, Codes, Tail).
with_output_to_chars(Goal, Codes, Tail) :- with_output_to_codes(Goal, Codes, Tail).
with_output_to_chars(Goal, Stream, Codes, Tail) :- with_output_to_codes(Goal, Stream, Codes, Tail).
write_to_chars(Term, Codes, Tail) :- write_to_codes(Term, Codes, Tail).
atom_to_chars(Atom, Codes, Tail) :- must_be(atom, Atom), write_to_codes(Atom, Codes, Tail).
number_to_chars(Number, Codes, Tail) :- must_be(number, Number), write_to_codes(Number, Codes, Tail).
