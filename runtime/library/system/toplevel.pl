:- module('$toplevel', ['$toplevel'/1, help/0, help/1, apropos/1]).

%! '$toplevel'(+Console) is det.
%  Answers queries until the input ends. Console is pipe, terminal, or editor when the host edits lines.
'$toplevel'(Console) :-
    % A script that reads a pipe could not ask for the rest of a term.
    ( Console == pipe -> Depth = 0 ; Depth = 10 ),
    create_prolog_flag(answer_write_options,
                       [quoted(true), portray(true), max_depth(Depth), spacing(next_argument)], [keep(true)]),
    repeat,
    catch(step(Console, Ended), Ball, recover(Ball, Ended)),
    Ended == true,
    !.

% Neither input nor output that has failed will work for the next query.
recover(Ball, Ended) :-
    (   nonvar(Ball), Ball = error(Formal, _), nonvar(Formal), Formal = io_error(_, _)
    ->  throw(Ball)
    ;   report(Ball),
        Ended = false
    ).

report(Ball) :-
    '$raised_in'(Predicate),
    fresh_line,
    (   nonvar(Ball), Ball = error(Formal, _)
    ->  '$report_uncaught'(Ball, Predicate),
        ( ground(Formal), Formal = existence_error(procedure, Missing) -> suggest(Missing) ; true )
    ;   '$report_uncaught'(unhandled_exception(Ball), Predicate)
    ).

% The error's own message gives the other arities that the program has.
suggest(Missing) :-
    strip_module(Missing, Module, Indicator),
    (   Indicator = Name/Arity, atom(Name), integer(Arity), Arity >= 0,
        \+ current_predicate(Module:Name/_),
        near(Module, Name, Arity, Words)
    ->  print_message(error, format("  Did you mean ~w?", [Words]))
    ;   true
    ).

near(Module, Name, Arity, Words) :-
    findall(Own-Count, current_predicate(_:Own/Count), Pairs),
    pairs_keys_values(Pairs, Names, Arities),
    findall(Home:Name/Arity, ( current_predicate(Home:Name/Arity), Home \== Module ), Elsewhere),
    ( host('$console_near'(Name, Arity, Names, Arities, Near)) -> true ; Near = [] ),
    findall(Text, ( ( member(One, Elsewhere) ; member(One, Near) ), format(atom(Text), '~q', [One]) ), Texts),
    Texts \== [],
    atomic_list_concat(Texts, ' or ', Words).

% Only the hornc command defines these. An executable does without.
host(Goal) :- has_host, user:Goal.

has_host :- current_predicate(user:'$console_help'/3).

%! help
%! help(+What)
%  At the toplevel of `hornc repl`, shows the reference for `Name`, `Name/Arity`, `Name//Arity` or `library(Name)`.
help :-
    format("help(Name), help(Name/Arity) and help(library(Name)) show the reference.~n\c
            apropos(Words) searches it. Tab completes a name, and halt leaves.~n").

help(What) :-
    must_be(nonvar, What),
    (   What = Name/Arity -> true
    ;   What = Name//Fewer, integer(Fewer) -> Arity is Fewer + 2
    ;   What = library(_) -> format(atom(Name), '~w', [What])
    ;   functor(What, Name, Count), ( Count > 0 -> Arity = Count ; true )
    ),
    must_be(atom, Name),
    ( var(Arity) -> Wanted = -1 ; must_be(nonneg, Arity), Wanted = Arity ),
    (   current_predicate(user:Own/Arity), Own == Name
    ->  format("% ~q is the program's own: listing(~q) shows it.~n", [Name/Arity, Name/Arity])
    ;   host('$console_help'(Name, Wanted, Text))
    ->  write(Text)
    ;   no_entry(What),
        ( has_host, Some is max(Wanted, 0), near(user, Name, Some, Words) -> format("% Did you mean ~w?~n", [Words]) ; true )
    ).

%! apropos(+Words)
%  At the toplevel of `hornc repl`, lists the predicates whose name or description has each of Words.
apropos(Words) :-
    must_be(atomic, Words),
    atom_string(Words, String),
    ( host('$console_apropos'(String, Text)) -> write(Text) ; no_entry(Words) ).

no_entry(What) :-
    (   has_host
    ->  format("% The reference has nothing on ~q.~n", [What])
    ;   format("% The reference is at the toplevel of `hornc repl`.~n")
    ).


step(Console, Ended) :-
    prompt_for_query(Console),
    catch(read_term(user_input, Query, [variable_names(Names)]),
          error(syntax_error(What), Where),
          ( skip_line_end(Console), throw(error(syntax_error(What), Where)) )),
    (   Query == end_of_file
    ->  ( Console == terminal -> nl(user_output) ; true ),
        Ended = true
    ;   skip_line_end(Console),
        catch(solve(Console, Query, Names), Ball, report(Ball)),
        nl(user_output),
        Ended = false
    ).

prompt_for_query(Console) :-
    ( Console == terminal -> write(user_output, '?- ') ; true ),
    flush_output(user_output),
    (   Console == editor
    ->  findall(Name, current_predicate(_:Name/_), Names),
        user:'$console_query'(Names)
    ;   true
    ).

% What the query reads starts on the next line. The user's Return has moved the cursor there too.
skip_line_end(Console) :-
    peek_char(user_input, Char),
    (   memberchk(Char, [' ', '\t', '\r'])
    ->  get_char(user_input, _),
        skip_line_end(Console)
    ;   ( Char == '\n' -> get_char(user_input, _) ; true ),
        ( Console == terminal -> set_stream(user_output, line_position(0)) ; true )
    ).

solve(Console, Query, Names) :-
    (   Query == [user] -> Goal = '$toplevel':enter_clauses
    ;   nonvar(Query), Query = [_|_] -> Goal = consult(Query)
    ;   Goal = Query
    ),
    ( '$has_dots'(Goal) -> '$goal_without_dots'(Goal, user, Plain) ; Plain = Goal ),
    ignore('$debugger'(query)),
    (   call_cleanup('$with_delays'(user:Plain, Delays), Last = true),
        fresh_line,
        \+ \+ ( undefined_goals(Delays, Undefined), is_enough(Console, Last, Names, Undefined) )
    ->  true
    ;   fresh_line,
        write(user_output, 'false.\n')
    ).

% Shows an answer, and fails if the next is wanted.
is_enough(Console, Last, Names, Undefined) :-
    answer_options(Options),
    \+ \+ show_answer(Names, Undefined, Options),
    ( Last == true -> Reply = stop ; write(user_output, ' '), flush_output(user_output), reply(Console, Reply) ),
    (   Reply == stop
    ->  write(user_output, '.\n'),
        ( Console \== pipe, is_first_cut(Names, Options) -> write(user_output, '% To see it whole, end the query with `; true` and press w.\n') ; true )
    ;   Reply = depth(Depth),
        exclude(subsumes_term(max_depth(_)), Options, Others),
        set_prolog_flag(answer_write_options, [max_depth(Depth)|Others]),
        is_enough(Console, Last, Names, Undefined)
    ).

answer_options(Options) :-
    current_prolog_flag(answer_write_options, Given),
    (   catch(format(atom(_), '~W', [a, Given]), error(_, _), fail)
    ->  Options = Given
    ;   print_message(warning, format("The flag answer_write_options is not a list of write options: ~q", [Given])),
        Options = [quoted(true)]
    ).

is_first_cut(Names, Options) :-
    \+ nb_current('$toplevel_has_cut', _),
    memberchk(max_depth(Depth), Options),
    Depth > 0,
    Deeper is Depth + 1,
    member(_=Value, Names),
    acyclic_term(Value),
    format(string(Text), '~W', [Value, [max_depth(Depth)]]),
    \+ format(string(Text), '~W', [Value, [max_depth(Deeper)]]),
    nb_setval('$toplevel_has_cut', true).

% Clauses typed in, up to end_of_file, are added as dynamic ones.
enter_clauses :-
    repeat,
    catch(read(user_input, Term), error(syntax_error(What), Where),
          ( report(error(syntax_error(What), Where)), fail )),
    (   Term == end_of_file
    ->  !
    ;   catch(enter(Term), Ball, report(Ball)),
        fail
    ).

enter(Term) :-
    expand_term(Term, Expanded),
    ( is_list(Expanded) -> member(Clause, Expanded) ; Clause = Expanded ),
    ( nonvar(Clause), Clause = (:- Goal) -> ignore(user:Goal) ; assertz(user:Clause) ).

fresh_line :-
    format(user_output, '~N', []).

% Reply is next, stop, or the depth(Depth) at which to show the answer again.
reply(editor, Reply) :-
    user:'$console_key'(Key),
    ( key(Key, Reply, Echo) -> format(user_output, '~w~n', [Echo]) ; Reply = stop ).
reply(terminal, Reply) :-
    read_line_to_string(user_input, Line),
    set_stream(user_output, line_position(0)),
    (   string(Line), sub_atom(Line, _, 1, _, Key), memberchk(Key, [;, w, p])
    ->  key(Key, Reply, _)
    ;   Reply = stop
    ).
% Anything but a semicolon is the next query, and stays unread.
reply(pipe, Reply) :-
    (   peek_char(user_input, ;)
    ->  get_char(user_input, _),
        skip_line_end(pipe),
        write(user_output, ';\n'),
        Reply = next
    ;   Reply = stop
    ).

key(w, depth(0), '[write]').
key(p, depth(10), '[print]').
key(Key, next, ;) :- memberchk(Key, [;, ' ', n, r, '\t']).

% Shows the clauses that leave an answer undefined, and gives the goals that it rests on.
undefined_goals(Delays, Goals) :-
    (   var(Delays)
    ->  Goals = []
    ;   once(length(Delays, _)),
        '$delayed_goals'(Delays, user, Goals),
        '$residual_program'(Delays, user, Program),
        ( Program == [] -> true ; write(user_output, '% WFS residual program\n') ),
        forall(member(Clause, Program), show_clause(Clause))
    ).

show_clause(Clause) :-
    with_output_to(string(Text), portray_clause(Clause)),
    split_string(Text, "\n", "", Lines),
    forall(( member(Line, Lines), \+ string_length(Line, 0) ), format(user_output, '    ~w~n', [Line])).

show_answer(Names, Undefined, Given) :-
    copy_term(Names, Bindings, Constraints),
    append(Constraints, Undefined, Residual),
    equations(Bindings, Cyclic),
    convlist(cycle_name, Cyclic, Cycles),
    maplist(untie(Cycles), Cyclic, Equations),
    pairs_values(Cycles, CycleNames),
    append(Bindings, CycleNames, AllNames),
    name_variables(AllNames, Equations-Residual, VariableNames),
    append([numbervars(true)|Given], [variable_names(VariableNames)], Options),
    maplist(residual, Residual, Goals),
    append(Equations, Goals, Lines),
    (   Lines = [First|Rest]
    ->  show_line(First, Options),
        forall(member(Line, Rest), ( write(user_output, ',\n'), show_line(Line, Options) ))
    ;   write(user_output, true)
    ).

residual(Goal, goal(Plain)) :-
    (   Goal =.. [Name, Condition, Delayed], memberchk(Name, [freeze, when])
    ->  unqualified(Delayed, Inner),
        Plain =.. [Name, Condition, Inner]
    ;   unqualified(Goal, Plain)
    ).

unqualified(Goal, Plain) :-
    ( ( subsumes_term(user:_, Goal) ; subsumes_term(clpfd:_, Goal) ) -> Goal = _:Plain ; Plain = Goal ).

% Variables with the same value share a line: X = Y, Y = 1.
equations([], []).
equations([Name=Value|Bindings], Equations) :-
    partition(has_value(Value), Bindings, Same, Different),
    findall(Alias, member(Alias=_, Same), Aliases),
    (   Aliases == [], var(Value)
    ->  Equations = Rest
    ;   Equations = [equal(Name, Aliases, Value)|Rest]
    ),
    equations(Different, Rest).

has_value(Value, _=Other) :-
    Value == Other.

% A cycle is shown through the name of its variable: X = f(X).
cycle_name(equal(Name, _, Value), Value-(Name=_)) :-
    \+ acyclic_term(Value).

untie(Cycles, equal(Name, Aliases, Value), equal(Name, Aliases, Untied)) :-
    (   \+ acyclic_term(Value),
        untie_arguments(Cycles, Value, Untied, 100, _)
    ->  true
    ;   Untied = Value
    ).

% Fails when the steps run out, as on a cycle that no variable names. The writer shows that one.
untie_arguments(Cycles, Term, Untied, Steps, Left) :-
    succ(Fewer, Steps),
    compound_name_arguments(Term, Name, Arguments),
    foldl(untie_term(Cycles), Arguments, UntiedArguments, Fewer, Left),
    compound_name_arguments(Untied, Name, UntiedArguments).

untie_term(Cycles, Term, Untied, Steps, Left) :-
    (   acyclic_term(Term)
    ->  Untied = Term, Left = Steps
    ;   member(Value-(_=Variable), Cycles), Value == Term
    ->  Untied = Variable, Left = Steps
    ;   untie_arguments(Cycles, Term, Untied, Steps, Left)
    ).

show_line(goal(Goal), Options) :-
    write_term(user_output, Goal, [priority(999)|Options]).
show_line(equal(Name, [], Value), Options) :-
    format(user_output, '~w = ', [Name]),
    (   atom(Value), current_op(_, _, Value)
    ->  format(user_output, '(~q)', [Value])
    ;   write_term(user_output, Value, [priority(699)|Options])
    ).
show_line(equal(Name, [Alias|Aliases], Value), Options) :-
    format(user_output, '~w = ~w', [Name, Alias]),
    (   Aliases == [], var(Value)
    ->  true
    ;   write(user_output, ', '),
        show_line(equal(Alias, Aliases, Value), Options)
    ).

% A variable keeps its last name from the query. Others are _ if they show once, or else _A, _B...
name_variables(Bindings, Shown, VariableNames) :-
    include(unbound, Bindings, Unbound),
    reverse(Unbound, Own),
    term_variables(Own, Named),
    term_singletons(Named-Named-Shown, Singletons),
    maplist(anonymous, Singletons, Anonymous),
    term_variables(Named-Singletons-Shown, All),
    append(Named, Singletons, Known),
    skip_as_many(Known, All, Shared),
    letters(Shared, 0, Bindings, Lettered),
    append([Own, Anonymous, Lettered], VariableNames).

unbound(_=Value) :-
    var(Value).

anonymous(Variable, '_'=Variable).

skip_as_many([], Rest, Rest).
skip_as_many([_|Count], [_|Items], Rest) :-
    skip_as_many(Count, Items, Rest).

letters([], _, _, []).
letters([Variable|Variables], Index, Taken, Names) :-
    format(atom(Name), '_~W', ['$VAR'(Index), [numbervars(true)]]),
    Next is Index + 1,
    (   memberchk(Name=_, Taken)
    ->  letters([Variable|Variables], Next, Taken, Names)
    ;   Names = [Name=Variable|Rest],
        letters(Variables, Next, Taken, Rest)
    ).
