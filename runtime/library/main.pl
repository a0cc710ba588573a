:- module(main, [main/0, argv_options/3]).

:- meta_predicate argv_options(:, -, -).

%! main
%  Calls the program's main/1 with the command-line arguments.
main :-
    current_prolog_flag(argv, Arguments),
    Goal = user:main(Arguments),
    call(Goal).

%! argv_options(:Arguments, -Positional, -Options)
%  Reads `--name=value`, `--name` and `--no-name` as options. If opt_type/3 is defined, it gives their flags and types.
argv_options(Qualified, Positional, Options) :-
    strip_module(Qualified, Module, Arguments),
    ( current_predicate(Module:opt_type/3) -> Style = typed(Module) ; Style = untyped ),
    arguments(Arguments, Style, Positional, Options).

arguments([], _, [], []).
arguments([Argument|Arguments], Style, Positional, Options) :-
    (   Argument == (--)
    ->  Positional = Arguments, Options = []
    ;   options(Style, Argument, Arguments, Rest, Options, More)
    ->  arguments(Rest, Style, Positional, More)
    ;   Positional = [Argument|Others],
        arguments(Arguments, Style, Others, Options)
    ).

options(untyped, Argument, Rest, Rest, [Option|Options], Options) :-
    long(Argument, Flag, Given),
    (   Given = [Text] -> Name = Flag, ( atom_number(Text, Value) -> true ; Value = Text )
    ;   atom_concat(no_, Name, Flag) -> Value = false
    ;   Name = Flag, Value = true
    ),
    Option =.. [Name, Value].
options(typed(Module), Argument, Arguments, Rest, Options, More) :-
    (   long(Argument, Flag, Given)
    ->  Options = [Option|More],
        (   Given == [], \+ Module:opt_type(Flag, _, _), atom_concat(no_, Negated, Flag)
        ->  typed(Module, Negated, [false], Arguments, Rest, Option)
        ;   typed(Module, Flag, Given, Arguments, Rest, Option)
        )
    ;   atom_chars(Argument, [-, Letter|Letters]),
        short([Letter|Letters], Module, Arguments, Rest, Options, More)
    ).

long(Argument, Flag, Given) :-
    atom_concat(--, Body, Argument),
    (   sub_atom(Body, Before, _, After, =)
    ->  sub_atom(Body, 0, Before, _, Written),
        sub_atom(Body, _, After, 0, Text),
        Given = [Text]
    ;   Written = Body, Given = []
    ),
    atomic_list_concat(Words, -, Written),
    atomic_list_concat(Words, '_', Flag).

short([], _, Rest, Rest, Options, Options).
short([Letter|Letters], Module, Arguments, Rest, [Option|Options], More) :-
    (   Letters \== [], Module:opt_type(Letter, _, Type), \+ switch(Type, _)
    ->  atom_chars(Text, Letters),
        typed(Module, Letter, [Text], Arguments, Rest, Option),
        Options = More
    ;   typed(Module, Letter, [], Arguments, Later, Option),
        short(Letters, Module, Later, Rest, Options, More)
    ).

typed(Module, Flag, Given, Arguments, Rest, Option) :-
    ( Module:opt_type(Flag, Name, Type) -> true ; existence_error(command_line_option, Flag) ),
    (   Given == [], switch(Type, Value)
    ->  Rest = Arguments
    ;   append(Given, Arguments, [Text|Rest])
    ->  ( value(Type, Text, Value) -> true ; type_error(Type, Text) )
    ;   existence_error(option_value, Flag)
    ),
    Option =.. [Name, Value].

switch(boolean, true).
switch(boolean(Value), Value).

value(Type, Text, Value) :-
    (   Type = '|'(First, Second) -> ( value(First, Text, Value) -> true ; value(Second, Text, Value) )
    ;   switch(Type, _)
    ->  downcase_atom(Text, Word),
        ( memberchk(Word, [true, on, yes, '1']) -> Value = true ; memberchk(Word, [false, off, no, '0']), Value = false )
    ;   memberchk(Type, [atom, file, file(_), directory, directory(_)]) -> Value = Text
    ;   Type = oneof(Atoms) -> memberchk(Text, Atoms), Value = Text
    ;   Type == string -> atom_string(Text, Value)
    ;   Type == term -> term_to_atom(Value, Text)
    ;   atom_number(Text, Number),
        (   Type == float -> Value is float(Number)
        ;   Type == natural -> is_of_type(positive_integer, Number), Value = Number
        ;   is_of_type(Type, Number), Value = Number
        )
    ).
