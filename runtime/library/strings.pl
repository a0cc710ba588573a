:- module(strings, [
    string_lines/2, dedent_lines/3, indent_lines/3, indent_lines/4, interpolate_string/4, string/4, '$interpolate'/4
]).

%! string_lines(?String, ?Lines)
%  String is Lines, each followed by a newline. When splitting, the last newline may be missing.
string_lines(String, Lines) :-
    (   var(String)
    ->  '$expect'(list, Lines, string_lines/2),
        append(Lines, [""], Terminated),
        atomics_to_string(Terminated, "\n", String)
    ;   split_string(String, "\n", "", Parts),
        ( append(Lines, [""], Parts) -> true ; Lines = Parts )
    ).

%! dedent_lines(+Text, -Dedented, +Options)
%  Removes the margin that the lines with text share. It is made of `chars(Characters)`, by default spaces and tabs.
%  With `tab(Width)`, margins are compared by their columns.
dedent_lines(Text, Dedented, Options) :-
    option(chars(Given), Options, " \t"),
    atom_codes(Given, Blanks),
    option(tab(Tab), Options, 0),
    must_be(nonneg, Tab),
    split_string(Text, "\n", "", Strings),
    maplist(string_codes, Strings, Lines),
    (   convlist(margin(Blanks, Tab, 0), Lines, [First|Others])
    ->  foldl(common_start, Others, First, Margin),
        maplist(dedented(Margin, Tab, 0), Lines, Short)
    ;   findall("", member(_, Lines), Short)
    ),
    atomics_to_string(Short, "\n", Dedented).

% Fails for a blank line.
margin(Blanks, Tab, Column, Line, Margin) :-
    expanded(Line, Tab, Column, [Code|Codes]),
    (   ( memberchk(Code, Blanks) ; Line = [0'\t|_], memberchk(0'\t, Blanks) )
    ->  Margin = [Code|Rest], Next is Column + 1, margin(Blanks, Tab, Next, Codes, Rest)
    ;   Margin = []
    ).

% A tab at the start of Line becomes the spaces that reach the next stop.
expanded(Line, Tab, Column, Codes) :-
    (   Tab > 0, Line = [0'\t|Rest]
    ->  Width is Tab - Column mod Tab, findall(0' , between(1, Width, _), Codes, Rest)
    ;   Codes = Line
    ).

common_start(Left, Right, Common) :-
    ( Left = [Code|Ls], Right = [Code|Rs] -> Common = [Code|Rest], common_start(Ls, Rs, Rest) ; Common = [] ).

dedented([], _, _, Line, Short) :- string_codes(Short, Line).
dedented([Code|Margin], Tab, Column, Line, Short) :-
    (   expanded(Line, Tab, Column, [Code|Rest])
    ->  Next is Column + 1, dedented(Margin, Tab, Next, Rest, Short)
    ;   Short = ""
    ).

%! indent_lines(+Prefix, +Text, -Indented)
%! indent_lines(:Test, +Prefix, +Text, -Indented)
%  Puts Prefix before each line that is not blank, or that passes Test.
:- meta_predicate indent_lines(1, +, +, -).

indent_lines(Prefix, Text, Indented) :- indent_lines(has_text, Prefix, Text, Indented).

indent_lines(Test, Prefix, Text, Indented) :-
    split_string(Text, "\n", "", Parts),
    ( append(Lines, [""], Parts) -> End = [""] ; Lines = Parts, End = [] ),
    maplist(indented(Test, Prefix), Lines, Long),
    append(Long, End, All),
    atomics_to_string(All, "\n", Indented).

has_text(Line) :- \+ split_string(Line, "", " \t", [""]).

indented(Test, Prefix, Line, Long) :- ( call(Test, Line) -> string_concat(Prefix, Line, Long) ; Long = Line ).

%! interpolate_string(+Template, -String, +Bindings, +Options)
%  Fills in `{Name}` and `{Name,Default}` from `Name = Value` pairs. A name is written as a variable is.
interpolate_string(Template, String, Bindings, _) :-
    '$expect'(list, Bindings, interpolate_string/4),
    string_codes(Template, Codes),
    with_output_to(string(String), interpolate(Codes, Bindings)).

interpolate([], _).
interpolate([Code|Codes], Bindings) :-
    (   Code == 0'{, hole(Name, Default, Codes, Rest)
    ->  (   memberchk(Name = Value, Bindings) -> write(Value)
        ;   Default \== none -> format("~s", [Default])
        ;   existence_error(template_var, Name)
        )
    ;   put_code(Code), Rest = Codes
    ),
    interpolate(Rest, Bindings).

hole(Name, Default) --> prolog_var_name(Name), ( "," -> string_without(`}`, Default) ; { Default = none } ), "}".

%! string(+Text, +Variables, +Names, -Result)
%  The quasi-quotation `{|string(Variables)||Text|}`, which fills in each `{Variable}` when its goal runs. If Text starts
%  on a new line, its lines lose their margin, or all up to a `|` that each starts with.
string(Codes, Variables, Names, Result) :-
    (   Codes = [0'\n|Lines]
    ->  string_codes(Indented, Lines), dedent_lines(Indented, Text, [tab(8), chars(" \t|")])
    ;   string_codes(Text, Codes)
    ),
    (   Variables == []
    ->  Result = Text
    ;   include(is_among(Variables), Names, Bindings),
        compound_name_arguments(Result, '$dot', [strings{}, '$interpolate'(Text, Bindings)])
    ).

is_among(Variables, _ = Variable) :- contains_var(Variable, Variables).

'$interpolate'(Text, Bindings, _, String) :- interpolate_string(Text, String, Bindings, []).
