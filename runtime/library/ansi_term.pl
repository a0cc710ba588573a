:- module(ansi_term, [ansi_format/3]).

%! ansi_format(+Attributes, +Template, +Arguments)
%  As format/2. On a terminal the text has Attributes, such as `bold`, `fg(red)` or `bg(blue)`.
ansi_format(Attributes, Template, Arguments) :-
    current_output(Stream),
    (   stream_property(Stream, tty(true)),
        findall(Code, ( flatten([Attributes], All), member(Attribute, All), code(Attribute, Code) ), Codes)
    ->  atomic_list_concat(Codes, ;, Joined),
        setup_call_cleanup(control(Stream, Joined), format(Template, Arguments), control(Stream, 0))
    ;   format(Template, Arguments)
    ).

% A control sequence takes no room on the line.
control(Stream, Codes) :-
    line_position(Stream, Column),
    format(Stream, "\e[~wm", [Codes]),
    set_stream(Stream, line_position(Column)).

code(reset, 0).
code(bold, 1).
code(faint, 2).
code(italic, 3).
code(underline, 4).
code(negative, 7).
code(crossed_out, 9).
code(fg(Colour), Code) :- colour(Colour, 30, Code).
code(bg(Colour), Code) :- colour(Colour, 40, Code).
code(hfg(Colour), Code) :- colour(Colour, 90, Code).
code(hbg(Colour), Code) :- colour(Colour, 100, Code).

colour(Colour, First, Code) :-
    nth0(Offset, [black, red, green, yellow, blue, magenta, cyan, white], Colour),
    Code is First + Offset.
