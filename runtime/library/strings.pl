:- module(strings, [string_lines/2, dedent_lines/3, indent_lines/3, indent_lines/4]).

%! string_lines(?String, ?Lines)
%  String is Lines, each followed by a newline. When splitting, the last newline may be missing.
string_lines(String, Lines) :-
    (   var(String)
    ->  append(Lines, [""], Terminated),
        atomics_to_string(Terminated, "\n", String)
    ;   split_string(String, "\n", "\r", Parts),
        ( append(Full, [""], Parts) -> Lines = Full ; Lines = Parts )
    ).

%! dedent_lines(+Text, -Dedented, +Options)
%  Removes the leading white space that the lines share. Blank lines become empty.
dedent_lines(Text, Dedented, Options) :-
    option(chars(Characters), Options, " \t"),
    split_string(Text, "\n", "", Lines),
    (   aggregate_all(min(Width), ( member(Line, Lines), indentation(Line, Characters, Width) ), Least)
    ->  true
    ;   Least = 0
    ),
    maplist(dedented(Characters, Least), Lines, Short),
    atomics_to_string(Short, "\n", Dedented).

% Fails for a blank line.
indentation(Line, Characters, Width) :-
    sub_string(Line, Width, 1, _, Character),
    \+ sub_string(Characters, _, _, _, Character),
    !.

dedented(Characters, Width, Line, Short) :-
    ( indentation(Line, Characters, _) -> sub_string(Line, Width, _, 0, Short) ; Short = "" ).

%! indent_lines(+Prefix, +Text, -Indented)
%! indent_lines(:Test, +Prefix, +Text, -Indented)
%  Puts Prefix before each line that is not blank, or that passes Test.
:- meta_predicate indent_lines(1, +, +, -).

indent_lines(Prefix, Text, Indented) :- indent_lines(has_text, Prefix, Text, Indented).

indent_lines(Test, Prefix, Text, Indented) :-
    split_string(Text, "\n", "", Lines),
    maplist(indented(Test, Prefix), Lines, Long),
    atomics_to_string(Long, "\n", Indented).

has_text(Line) :- indentation(Line, " \t", _).

indented(Test, Prefix, Line, Long) :- ( call(Test, Line) -> string_concat(Prefix, Line, Long) ; Long = Line ).
