:- module(plunit, [
    run_tests/0, run_tests/1, run_tests/2, set_test_options/1, load_test_files/1, current_test_unit/2, current_test/5,
    running_tests/0, test_report/1, '$unit_clauses'/4, '$report_tests'/2, '$run_tests'/3,
    '$test_reaches'/1, '$test_differs'/2
]).

% The loader makes a fact '$unit_test'/5 of each test between begin_tests/1,2 and end_tests/1. What else stands
% there goes to the module plunit_Unit.

'$unit_clauses'(Module, Unit, Options, [user:'$unit'(Unit, Module:Options)]) :-
    must_be(atom, Unit),
    must_be(list, Options).

fact(Fact) :- current_predicate(_, user:Fact), call(user:Fact).

global(Name, Default, Value) :- ( nb_current(Name, Found) -> Value = Found ; Value = Default ).

%! run_tests
%! run_tests(+Units)
%! run_tests(+Units, +Options)
%  Runs the clauses of `test/1,2` between `:- begin_tests(Unit).` and `:- end_tests(Unit).`, reports on standard
%  error, and fails if one does. Units is a name, `Unit:Tests` or a list. Options are as for set_test_options/1.
run_tests :- run_tests(all, []).

run_tests(Units) :- run_tests(Units, []).

% `hornc test` runs them itself, once all is loaded.
run_tests(_, _) :- nb_current('$tests_wait', true), !.
% The goal is built, so that all that follows stays out of a compiled program's code.
run_tests(Units, Options) :-
    Goal =.. ['$report_tests', Units, Options],
    call_cleanup(Goal, nb_setval('$running_test', [])).

'$report_tests'(Units, Options) :-
    '$run_tests'(Units, Options, [Passed, Failed, Blocked, Fixme, _]),
    settings(Options, Run),
    forall(( member(Count-Words, [Blocked-blocked, Fixme-'marked fixme']), Count > 0 ),
           say(Run, informational, "~d ~w", [Count, Words])),
    (   Failed > 0 -> say([], informational, "~d failed, ~d passed", [Failed, Passed]), fail
    ;   Passed > 0 -> say(Run, informational, "All ~d tests passed", [Passed])
    ;   say(Run, informational, "No tests to run", [])
    ).

'$run_tests'(Given, Options, Counts) :-
    (   Given == all, \+ fact('$unit'(all, _))
    ->  findall(Unit, fact('$unit'(Unit, _)), All), list_to_set(All, Units)
    ;   listed(Given, Units)
    ),
    settings(Options, Run),
    nb_setval('$fixme_tests', []),
    findall(Outcome, ( member(Unit, Units), unit_outcome(Run, Unit, Outcome) ), Outcomes),
    maplist(count(Outcomes), [passed, failed, blocked, fixme, skipped], Counts).

%! set_test_options(+Options)
%  Sets `silent(Bool)`, `timeout(Seconds)` and `occurs_check(Flag)` for the runs that follow. Others have no effect.
set_test_options(Options) :- settings(Options, All), nb_setval('$test_options', All).

settings(Options, All) :- must_be(list, Options), global('$test_options', [], Earlier), append(Options, Earlier, All).

%! load_test_files(+Options)
%  For each file that has been loaded, loads the `.plt` file beside it into its module, if there is one.
load_test_files(_) :-
    forall(( source_file(File),
             file_name_extension(Base, _, File),
             file_name_extension(Base, plt, Tests),
             exists_file(Tests)
           ),
           (   ( module_property(Module, file(File)) -> true ; Module = user ),
               load_files(Module:Tests, [if(changed)])
           )).

%! current_test_unit(?Unit, ?Options)
%! current_test(?Unit, ?Name, ?Line, ?Body, ?Options)
%  The units and the tests that have been loaded.
current_test_unit(Unit, Options) :- fact('$unit'(Unit, _:Options)).

current_test(Unit, Name, Line, Body, Options) :- fact('$unit_test'(Unit, Name, _:Given, _:Line, Body)), listed(Given, Options).

%! running_tests
%! test_report(+Kind)
%  Prints the test that is running; and with Kind `fixme`, how those marked so fared in the last run.
running_tests :-
    ( nb_current('$running_test', Title), Title \== [] -> say([], informational, "Running ~w", [Title]) ; true ).

test_report(Kind) :-
    must_be(oneof([fixme]), Kind),
    global('$fixme_tests', [], Newest),
    reverse(Newest, Lines),
    forall(member(Line, Lines), say([], informational, "~w", [Line])).

listed(Given, List) :- must_be(nonvar, Given), ( is_list(Given) -> List = Given ; List = [Given] ).

count(Outcomes, Outcome, Count) :- aggregate_all(count, member(Outcome, Outcomes), Count).

unit_outcome(Run, Spec, Outcome) :-
    ( Spec = Unit:Chosen -> listed(Chosen, Names) ; Unit = Spec, Names = [_] ),
    ( fact('$unit'(Unit, Module:Options)) -> true ; existence_error(unit_test, Unit) ),
    findall(Test, chosen(Run, Unit, Names, Test), Tests),
    Tests = [test(_, _, File:_, _)|_],
    ( memberchk(command(true), Run) -> true ; say(Run, informational, "PL-Unit: ~w", [Unit]) ),
    append(Options, Run, Inner),
    path(File, Path),
    format(string(Title), "~w: unit ~q", [Path, Unit]),
    guarded(Run, Title, Module, Options, tests(Inner, Unit, Tests, Outcomes), Early),
    (   var(Early) -> member(Outcome, Outcomes)
    ;   report(Run, Title, Early, Outcome),
        ( Outcome == failed -> true ; member(_, Tests) )
    ).

chosen(Run, Unit, Names, test(Name, Options, Place, Body)) :-
    fact('$unit_test'(Unit, Name, Options, Place, Body)),
    \+ \+ memberchk(Name, Names),
    (   memberchk(filters([First|Rest]), Run)
    ->  format(atom(Full), "~w:~w", [Unit, Name]),
        once(( member(Part, [First|Rest]), sub_atom(Full, _, _, _, Part) ))
    ;   true
    ).

path(File, Path) :-
    ( catch(working_directory(Here, Here), error(_, _), fail), atom_concat(Here, Below, File) -> Path = Below ; Path = File ).

test_outcome(Run, Unit, test(Name, Module:Given, File:Line, Body), Outcome) :-
    ( is_list(Given) -> Options = Given ; Options = [Given] ),
    path(File, Path),
    format(string(Plain), "~w:~w: test ~q:~q", [Path, Line, Unit, Name]),
    (   member(Option, Options), \+ is_option(Option)
    ->  Title = Plain, Result = failed("unknown option", [option-Option])
    ;   memberchk(forall(Generator), Options), \+ memberchk(blocked(_), Options)
    ->  term_variables(Generator, Variables),
        catch(Module:Generator, Ball, true),
        (   var(Ball)
        ->  shown([Variables], 10, [Values]), format(string(Title), "~w for ~w", [Plain, Values])
        ;   Title = Plain, unexpected("its forall", throws(Ball, []), Result)
        )
    ;   Title = Plain
    ),
    (   var(Result)
    ->  nb_setval('$running_test', Title),
        guarded(Run, Title, Module, Options, test(Run, Module, Options, Body, Result), Result),
        nb_setval('$running_test', [])
    ;   true
    ),
    (   member(Mark, Options), subsumes_term(fixme(_), Mark), Mark = fixme(Why), marked(Result, How)
    ->  report(Run, Title, fixme(Why, How), Outcome)
    ;   report(Run, Title, Result, Outcome)
    ).

marked(failed(_, _), "still fails").
marked(passed(_), "passes").

is_option(Option) :-
    nonvar(Option),
    (   memberchk(Option, [true, fail, false, nondet]) -> true
    ;   ( Option = all(Test) ; Option = set(Test) ) -> compound(Test), functor(Test, _, 2)
    ;   ( expected_ball(Option, _) ; check(Option, _) ) -> true
    ;   functor(Option, Name, 1),
        memberchk(Name, [blocked, fixme, condition, setup, cleanup, forall, sto, timeout, occurs_check])
    ).

% Result says why, if Job is not done.
guarded(Run, Title, Module, Options, Job, Result) :-
    maplist(option_or_true(Options), [condition(Condition), setup(Setup), cleanup(Cleanup)]),
    (   memberchk(blocked(Why), Options) -> Result = blocked(Why)
    ;   attempt(Module:Condition, Held),
        (   Held == false -> Result = skipped
        ;   Held = throws(_, _) -> unexpected("its condition", Held, Result)
        ;   attempt(Module:Setup, How),
            (   How = true(_) -> call_cleanup(once(job(Job)), clean_up(Run, Title, Module:Cleanup))
            ;   unexpected("its setup", How, Result)
            )
        )
    ).

option_or_true(Options, Option) :- ( memberchk(Option, Options) -> true ; arg(1, Option, true) ).

clean_up(Run, Title, Cleanup) :-
    attempt(Cleanup, How),
    ( How = true(_) -> true ; unexpected("its cleanup", How, failed(Words, _)), say(Run, warning, "~w: ~w", [Title, Words]) ).

job(tests(Run, Unit, Tests, Outcomes)) :-
    findall(Outcome, ( member(Test, Tests), test_outcome(Run, Unit, Test, Outcome) ), Outcomes).
job(test(Run, Module, Options, Body, Result)) :-
    append(Options, Run, Settings),
    global('$failed_assertions', none, Outer),
    % A test that waits for an exception may wait for an assertion's.
    ( member(Option, Options), expected_ball(Option, _) -> Log = none ; Log = [] ),
    nb_setval('$failed_assertions', Log),
    checking_occurs(Settings, Module, Options, Body, Judged),
    nb_getval('$failed_assertions', Newest),
    nb_setval('$failed_assertions', Outer),
    (   Newest = [_|_]
    ->  reverse(Newest, Goals),
        findall(assertion-Goal, member(Goal, Goals), Lines),
        ( Judged = failed(Words, More) -> append(Lines, More, All) ; Words = "an assertion failed", All = Lines ),
        Result = failed(Words, All)
    ;   Result = Judged
    ).

checking_occurs(Settings, Module, Options, Body, Result) :-
    (   memberchk(occurs_check(Flag), Settings), memberchk(Flag, [true, false, error])
    ->  current_prolog_flag(occurs_check, Before),
        set_prolog_flag(occurs_check, Flag),
        judged(Settings, Module, Options, Body, Result),
        set_prolog_flag(occurs_check, Before)
    ;   judged(Settings, Module, Options, Body, Result)
    ).

% How is true(IsDeterministic), false or throws(Ball, Predicate).
attempt(Goal, How) :-
    (   catch(( call_cleanup(user:Goal, Last = true), ( Last == true -> Found = true(true) ; Found = true(false) ) ),
              Ball,
              ( '$raised_in'(Predicate), Found = throws(Ball, Predicate) ))
    ->  How = Found
    ;   How = false
    ).

timed(Settings, Goal, How) :-
    (   memberchk(timeout(Seconds), Settings), number(Seconds), Seconds > 0
    ->  catch(call_with_time_limit(Seconds, attempt(Goal, How)), time_limit_exceeded, How = throws(time_limit_exceeded, []))
    ;   attempt(Goal, How)
    ).

judged(Settings, Module, Options, Home:Body, Result) :-
    (   member(Option, Options), gathers(Option, Home:Body, Goal, Check)
    ->  timed(Settings, Goal, How),
        verdict(How, [true(Check)], Module, [], Result)
    ;   conjuncts(Body, Goals, []),
        tracked(Goals, 1, Tracked),
        nb_setval('$test_reached', 0-none),
        timed(Settings, Home:Tracked, How),
        verdict(How, Options, Module, Goals, Result)
    ).

gathers(all(Test), Body, findall(Template, Body, Found), Check) :-
    Test =.. [Comparison, Template, Wanted],
    Check =.. [Comparison, Found, Wanted].
gathers(set(Test), Body, ( findall(Template, Body, Bag), sort(Bag, Found), sort(Wanted, Set) ), Check) :-
    Test =.. [Comparison, Template, Wanted],
    Check =.. [Comparison, Found, Set].

conjuncts(Body, Goals, Tail) :-
    ( nonvar(Body), Body = (Left, Right) -> conjuncts(Left, Goals, More), conjuncts(Right, More, Tail) ; Goals = [Body|Tail] ).

% The body notes the furthest goal that it reaches, and the first values that a comparison there refuses.
tracked([], _, true).
tracked([Goal|Goals], Number, ( '$test_reaches'(Number), Noted, Rest )) :-
    ( is_comparison(Goal) -> Noted = ( Goal *-> true ; '$test_differs'(Number, Goal) ) ; Noted = Goal ),
    Next is Number + 1,
    tracked(Goals, Next, Rest).

'$test_reaches'(Number) :- ( nb_getval('$test_reached', Before-_), Before < Number -> nb_setval('$test_reached', Number-none) ; true ).

'$test_differs'(Number, Goal) :- nb_getval('$test_reached', Number-none), nb_setval('$test_reached', Number-Goal), fail.

is_comparison(Goal) :-
    compound(Goal),
    compound_name_arity(Goal, Name, 2),
    memberchk(Name, [=, ==, =:=, =@=, is, \=, \==, =\=, <, >, =<, >=]).

verdict(How, Options, Module, Goals, Result) :-
    (   member(Option, Options), expected_ball(Option, Wanted)
    ->  (   How = throws(Ball, _)
        ->  ( subsumes_term(Wanted, Ball) -> Result = passed(true) ; Result = failed("wrong error", [wanted-Wanted, got-Ball]) )
        ;   How == false -> Result = failed("failed, with no error", [wanted-Wanted])
        ;   Result = failed("succeeded, with no error", [wanted-Wanted])
        )
    ;   How = throws(_, _) -> unexpected("it", How, Result)
    ;   ( memberchk(fail, Options) ; memberchk(false, Options) )
    ->  ( How == false -> Result = passed(true) ; Result = failed("must fail but succeeded", []) )
    ;   How == false -> failure(Goals, Result)
    ;   member(Option, Options), check(Option, Check), attempt(Module:Check, Checked), Checked \= true(_)
    ->  ( Checked == false -> wrong(Check, Result) ; unexpected("its check", Checked, Result) )
    ;   memberchk(nondet, Options) -> Result = passed(true)
    ;   How = true(IsDeterministic), Result = passed(IsDeterministic)
    ).

failure(Goals, Result) :-
    (   nb_getval('$test_reached', Number-Values), nth1(Number, Goals, Goal)
    ->  (   Values == none -> Result = failed("failed", [at-Goal])
        ;   Goal =.. [_, Left, Right], nonvar(Left), var(Right), is_equation(Values), Values =.. [Name, Wanted, Got]
        ->  Turned =.. [Name, Got, Wanted], wrong(Turned, Result)
        ;   wrong(Values, Result)
        )
    ;   Result = failed("failed", [])
    ).

wrong(Check, Result) :-
    (   is_equation(Check), Check =.. [Name, Got, Wanted]
    ->  format(string(Words), "wrong answer (compared with ~w)", [Name]),
        Result = failed(Words, [wanted-Wanted, got-Got])
    ;   Result = failed("wrong answer", ['not true'-Check])
    ).

unexpected(What, false, failed(Words, [])) :- format(string(Words), "~w failed", [What]).
unexpected(What, throws(Ball, Predicate), failed(Words, Lines)) :-
    (   Ball == time_limit_exceeded -> format(string(Words), "~w ran out of time", [What])
    ;   subsumes_term(error(_, _), Ball) -> message_to_string(Ball, Text), format(string(Words), "~w raised an error: ~w", [What, Text])
    ;   shown([Ball], 30, [Text]), format(string(Words), "~w threw ~w", [What, Text])
    ),
    ( Predicate == [] -> Lines = [] ; Lines = [in-Predicate] ).

expected_ball(throws(Ball), Ball).
expected_ball(exception(Ball), Ball).
expected_ball(error(Formal), error(Formal, _)).
expected_ball(error(Formal, Context), error(Formal, Context)).

check(true(Check), Check).
check(Check, Check) :- is_comparison(Check).

is_equation(Check) :- compound(Check), compound_name_arity(Check, Name, 2), memberchk(Name, [=, ==, =:=, =@=]).

report(_, _, skipped, skipped).
report(Run, Title, passed(IsDeterministic), passed) :-
    ( IsDeterministic == true -> true ; say(Run, warning, "~w: succeeded with a choice point", [Title]) ).
report(Run, Title, blocked(Why), blocked) :- say(Run, informational, "~w: blocked: ~w", [Title, Why]).
report(Run, Title, fixme(Why, How), fixme) :-
    format(string(Line), "~w: ~w, and is marked fixme: ~w", [Title, How, Why]),
    global('$fixme_tests', [], Earlier),
    nb_setval('$fixme_tests', [Line|Earlier]),
    say(Run, informational, "~w", [Line]).
report(Run, Title, failed(Words, Lines), failed) :-
    pairs_keys_values(Lines, Labels, Terms),
    shown(Terms, 200, Texts),
    maplist(detail, Labels, Texts, Details),
    atomic_list_concat(Details, Rest),
    say(Run, error, "~w: ~w~w", [Title, Words, Rest]).

detail(Label, Text, Line) :- format(string(Line), "~n    ~w: ~t~12|~w", [Label, Text]).

shown(Terms, Depth, Texts) :-
    copy_term(Terms, Copies, _),
    numbervars(Copies, 0, _),
    Options = [quoted(true), numbervars(true), portray(true), spacing(next_argument), max_depth(Depth)],
    findall(Text, ( member(Copy, Copies), format(string(Text), "~W", [Copy, Options]) ), Texts).

% For `hornc test`, the report is the output.
say(Run, Kind, Template, Arguments) :-
    (   memberchk(command(true), Run)
    ->  memberchk(Kind-Start, [error-'FAILED', warning-'warning:', informational-'note:']),
        format(string(Text), Template, Arguments),
        format(user_output, "~N~w ~w~n", [Start, Text]),
        flush_output(user_output)
    ;   Kind == informational, memberchk(silent(Silent), Run), Silent == true -> true
    ;   format(string(Text), Template, Arguments),
        split_string(Text, "\n", "", Lines),
        forall(member(Line, Lines), print_message(Kind, format("~w", [Line])))
    ).
