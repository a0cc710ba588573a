:- module(main, [main/0, argv_options/3, argv_options/4, argv_usage/1, cli_parse_debug_options/2]).

:- meta_predicate argv_options(:, -, -), argv_options(:, -, -, +), argv_usage(:).

%! main
%  Calls the program's main/1, in `user` or else in another module, with the command-line arguments.
main :-
    current_prolog_flag(argv, Arguments),
    ( \+ current_predicate(user:main/1), current_predicate(Module:main/1) -> true ; Module = user ),
    call(Module:main, Arguments).

%! argv_options(:Arguments, -Positional, -Options)
%! argv_options(:Arguments, -Positional, -Options, +Settings)
%  Reads `--name=value`, `--name` and `--no-name` as options, by the flags and types of opt_type/3 if it is defined.
%  Then `--help` prints the usage and halts, and so does a bad option unless Settings has `on_error(error)`.
%  With `options_after_arguments(false)`, the first positional argument ends the options.
argv_options(Arguments, Positional, Options) :-
    argv_options(Arguments, Positional, Options, [on_error(halt(1))]).

argv_options(Qualified, Positional, Options, Settings) :-
    strip_module(Qualified, Module, Arguments),
    '$expect'(list, Arguments, argv_options/4),
    option(options_after_arguments(Mixed), Settings, true),
    (   \+ current_predicate(Module:opt_type/3)
    ->  arguments(Arguments, untyped, Mixed, Positional, Options)
    ;   Arguments = [Only], memberchk(Only-Flag, ['-h'-h, '-?'-(?), '--help'-help]), \+ Module:opt_type(Flag, _, _)
    ->  argv_usage(Module:help),
        halt(0)
    ;   option(on_error(halt(Status)), Settings)
    ->  catch(arguments(Arguments, typed(Module), Mixed, Positional, Options),
              error(Problem, Context),
              ( print_message(error, error(Problem, Context)), halt(Status) ))
    ;   arguments(Arguments, typed(Module), Mixed, Positional, Options)
    ).

spelled(Flag, Spelled) :- ( atom_length(Flag, 1) -> atom_concat(-, Flag, Spelled) ; atom_concat(--, Flag, Spelled) ).

%! argv_usage(:Level)
%  Prints the options of opt_type/3 on standard error, with the texts of opt_help/2 and opt_meta/2.
argv_usage(Level) :-
    strip_module(Level, Module, _),
    ( defined(Module:opt_help(help(header), Header)) -> format(user_error, "~w~n~n", [Header]) ; true ),
    ( defined(Module:opt_help(help(usage), Usage)) -> true ; Usage = ' [options]' ),
    format(user_error, "Usage:~w~n~nOptions:~n", [Usage]),
    findall(Row, ( distinct(Name, defined(Module:opt_type(_, Name, _))), row(Module, Name, Row) ), Own),
    Rows = ['-h, -?, --help'-'Show this help message and exit'|Own],
    aggregate_all(max(Width), ( member(Flags-_, Rows), atom_length(Flags, Width) ), Widest),
    forall(member(Flags-Help, Rows), format(user_error, "~w~t~*| ~w~n", [Flags, Widest, Help])),
    ( defined(Module:opt_help(help(footer), Footer)) -> format(user_error, "~n~w~n", [Footer]) ; true ).

defined(Goal) :- current_predicate(_, Goal), call(Goal).

row(Module, Name, Flags-Help) :-
    findall(Form, ( Module:opt_type(Flag, Name, Type), form(Module, Name, Flag, Type, Form) ), Forms),
    atomic_list_concat(Forms, ', ', Flags),
    ( defined(Module:opt_help(Name, Text)) -> Help = Text ; Help = '' ).

form(Module, Name, Flag, Type, Form) :-
    spelled(Flag, Spelled),
    (   switch(Type, _)
    ->  Form = Spelled
    ;   ( defined(Module:opt_meta(Name, Value)) -> true ; functor(Type, Kind, _), upcase_atom(Kind, Value) ),
        ( atom_length(Flag, 1) -> Between = ' ' ; Between = (=) ),
        atomic_list_concat([Spelled, Between, Value], Form)
    ).

arguments([], _, _, [], []).
arguments([Argument|Arguments], Style, Mixed, Positional, Options) :-
    '$expect'(nonvar, Argument, argv_options/4),
    (   Argument == (--)
    ->  Positional = Arguments, Options = []
    ;   options(Style, Argument, Arguments, Rest, Options, More)
    ->  arguments(Rest, Style, Mixed, Positional, More)
    ;   Mixed == false
    ->  Positional = [Argument|Arguments], Options = []
    ;   Positional = [Argument|Others],
        arguments(Arguments, Style, Mixed, Others, Options)
    ).

options(untyped, Argument, Rest, Rest, [Option|Options], Options) :-
    long(Argument, Flag, Given),
    (   Given = [Text] -> Name = Flag, ( atom_number(Text, Value) -> true ; Value = Text )
    ;   sub_atom(Argument, 0, _, _, '--no-') -> atom_concat(no_, Name, Flag), Value = false
    ;   Name = Flag, Value = true
    ),
    Option =.. [Name, Value].
options(typed(Module), Argument, Arguments, Rest, Options, More) :-
    (   long(Argument, Flag, Given)
    ->  Options = [Option|More],
        (   Given == [], \+ Module:opt_type(Flag, _, _), negated(Module, Flag, Option)
        ->  Rest = Arguments
        ;   atom_concat(--, Written, Argument),
            typed(Module, Flag, Written, Given, Arguments, Rest, Option)
        )
    ;   atom_chars(Argument, [-, Letter|Letters]),
        short([Letter|Letters], Module, Arguments, Rest, Options, More)
    ).

negated(Module, Flag, Option) :-
    ( atom_concat(no_, Plain, Flag) ; atom_concat(no, Plain, Flag) ),
    Module:opt_type(Plain, Name, Type),
    switch(Type, Usual),
    ( Usual == true -> Value = false ; Value = true ),
    Option =.. [Name, Value].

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
        typed(Module, Letter, Letter, [Text], Arguments, Rest, Option),
        Options = More
    ;   typed(Module, Letter, Letter, [], Arguments, Later, Option),
        short(Letters, Module, Later, Rest, Options, More)
    ).

typed(Module, Flag, Written, Given, Arguments, Rest, Option) :-
    ( Module:opt_type(Flag, Name, Type) -> true ; refuse(unknown_option(Module:Flag)) ),
    (   Given == [], switch(Type, Value)
    ->  Rest = Arguments
    ;   append(Given, Arguments, [Text|Rest])
    ->  ( value(Type, Text, Value) -> true ; refuse(value_type(Written, Type, Text)) )
    ;   refuse(missing_value(Flag, Type))
    ),
    Option =.. [Name, Value].

refuse(Problem) :- throw(error(opt_error(Problem), _)).

switch(boolean, true).
switch(boolean(Value), Value).

value(Type, Text, Value) :-
    (   Type = '|'(First, Second) -> ( value(First, Text, Value) -> true ; value(Second, Text, Value) )
    ;   switch(Type, _)
    ->  downcase_atom(Text, Word),
        ( memberchk(Word, [true, on, yes, '1']) -> Value = true ; memberchk(Word, [false, off, no, '0']), Value = false )
    ;   memberchk(Type, [atom, file]) -> Value = Text
    ;   Type = file(Mode)
    ->  ( ( Text == (-) ; access_file(Text, Mode) ) -> Value = Text ; refuse(access_file(Text, Mode)) )
    ;   Type == directory -> exists_directory(Text), Value = Text
    ;   Type = directory(Mode) -> \+ exists_file(Text), access_file(Text, Mode), Value = Text
    ;   Type = oneof(Atoms) -> memberchk(Text, Atoms), Value = Text
    ;   Type == string -> atom_string(Text, Value)
    ;   Type == term -> term_to_atom(Value, Text)
    ;   Type = term(Settings)
    ->  copy_term(Settings, Fresh),
        term_string(Term, Text, Fresh),
        ( option(variable_names(Names), Fresh) -> Value = Term-Names ; Value = Term )
    ;   atom_number(Text, Number),
        (   Type == float -> Value is float(Number)
        ;   Type = between(Low, High), ( float(Low) ; float(High) ) -> is_of_type(Type, Number), Value is float(Number)
        ;   Type == natural -> is_of_type(positive_integer, Number), Value = Number
        ;   is_of_type(Type, Number), Value = Number
        )
    ).

%! cli_parse_debug_options(+Options, -Others)
%  Turns on the topic of each `debug(Topic)` in Options.
cli_parse_debug_options(Options, Others) :-
    forall(member(debug(Text), Options), ( term_to_atom(Topic, Text), debug(Topic) )),
    exclude(subsumes_term(debug(_)), Options, Others).
