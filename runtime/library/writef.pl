:- module(writef, [writef/1, writef/2, swritef/2, swritef/3]).

%! writef(+Template)
%! writef(+Template, +Arguments)
%! swritef(-String, +Template)
%! swritef(-String, +Template, +Arguments)
%  The old formatted output, with `%w`, `%d`, `%p`, `%s`, `%n`, `%10L`, `%10R`, `%10C`, `\n` and `\l`.
writef(Template) :- writef(Template, []).

writef(Template, Arguments) :-
    format(chars(Chars), "~s", [Template]),
    fill(Chars, Arguments).

swritef(String, Template) :- swritef(String, Template, []).

swritef(String, Template, Arguments) :- with_output_to(string(String), writef(Template, Arguments)).

fill([], _).
fill([Char|Chars], Arguments) :-
    (   Char == '%', Arguments = [Argument|Others], directive(Chars, Rest, Argument)
    ->  fill(Rest, Others)
    ;   Char == (\), Chars = [Letter|Rest], escape(Letter, Escaped)
    ->  put_char(Escaped),
        fill(Rest, Arguments)
    ;   put_char(Char),
        fill(Chars, Arguments)
    ).

escape(n, '\n').
escape(l, '\n').
escape(r, '\r').
escape(t, '\t').
escape('%', '%').
escape(\, \).

directive([w|Rest], Rest, Term) :- write(Term).
directive([d|Rest], Rest, Term) :- write(Term).
directive([p|Rest], Rest, Term) :- print(Term).
directive([s|Rest], Rest, Text) :- format("~s", [Text]).
directive([n|Rest], Rest, Code) :- put_code(Code).
directive(Chars, Rest, Term) :-
    width(Chars, 0, Width, [Letter|Rest]),
    upcase_atom(Letter, Side),
    aligned(Side, Template),
    format(string(Text), Template, [Term, Width]),
    write(Text).

width([Char|Chars], Width0, Width, Rest) :-
    char_type(Char, digit(Digit)),
    !,
    Width1 is Width0 * 10 + Digit,
    width(Chars, Width1, Width, Rest).
width(Rest, Width, Width, Rest).

aligned('L', "~w~t~*|").
aligned('R', "~t~w~*|").
aligned('C', "~t~w~t~*|").
