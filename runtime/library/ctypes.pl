:- module(ctypes, [
    is_alnum/1, is_alpha/1, is_ascii/1, is_cntrl/1, is_csym/1, is_csymf/1, is_digit/1, is_digit/3,
    is_endfile/1, is_endline/1, is_graph/1, is_lower/1, is_newline/1, is_newpage/1, is_paren/2, is_period/1,
    is_print/1, is_punct/1, is_quote/1, is_space/1, is_upper/1, is_white/1, to_lower/2, to_upper/2, upper_lower/2
]).

%! is_alnum(?Code)
%! is_alpha(?Code)
%! is_ascii(?Code)
%! is_cntrl(?Code)
%! is_csym(?Code)
%! is_csymf(?Code)
%! is_digit(?Code)
%! is_endfile(?Code)
%! is_endline(?Code)
%! is_graph(?Code)
%! is_lower(?Code)
%! is_newline(?Code)
%! is_period(?Code)
%! is_print(?Code)
%! is_punct(?Code)
%! is_quote(?Code)
%! is_space(?Code)
%! is_upper(?Code)
%! is_white(?Code)
%  Code is of that type, as in code_type/2.
is_alnum(Code) :- code_type(Code, alnum).
is_alpha(Code) :- code_type(Code, alpha).
is_ascii(Code) :- code_type(Code, ascii).
is_cntrl(Code) :- code_type(Code, cntrl).
is_csym(Code) :- code_type(Code, csym).
is_csymf(Code) :- code_type(Code, csymf).
is_digit(Code) :- code_type(Code, digit).
is_endfile(Code) :- code_type(Code, end_of_file).
is_endline(Code) :- code_type(Code, end_of_line).
is_graph(Code) :- code_type(Code, graph).
is_lower(Code) :- code_type(Code, lower).
is_newline(Code) :- code_type(Code, newline).
is_period(Code) :- code_type(Code, period).
is_print(Code) :- code_type(Code, print).
is_punct(Code) :- code_type(Code, punct).
is_quote(Code) :- code_type(Code, quote).
is_space(Code) :- code_type(Code, space).
is_upper(Code) :- code_type(Code, upper).
is_white(Code) :- code_type(Code, white).

%! is_newpage(?Code)
%  Code is a form feed.
is_newpage(0'\f).

%! is_paren(?Open, ?Close)
%  The codes are a pair of brackets.
is_paren(Open, Close) :- code_type(Open, paren(Close)).

%! is_digit(?Code, +Base, ?Weight)
%  Code is a digit of Base, up to 36, with that weight.
is_digit(Code, Base, Weight) :-
    (   nonvar(Code)
    ->  to_lower(Code, Lower),
        ( between(0'a, 0'z, Lower) -> Weight is Lower - 0'a + 10 ; code_type(Code, digit(Weight)) ),
        Weight < Base
    ;   Last is Base - 1,
        between(0, Last, Weight),
        ( Weight < 10 -> Code is 0'0 + Weight ; Code is 0'a + Weight - 10 )
    ).

%! to_lower(+Code, -Lower)
%! to_upper(+Code, -Upper)
%  The code in the other case, or itself if it has none.
to_lower(Code, Lower) :- code_type(Found, to_lower(Code)), Lower = Found.
to_upper(Code, Upper) :- code_type(Found, to_upper(Code)), Upper = Found.

%! upper_lower(?Upper, ?Lower)
%  The codes are one letter in each case.
upper_lower(Upper, Lower) :- code_type(Upper, upper(Lower)).
