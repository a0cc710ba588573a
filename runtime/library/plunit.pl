:- module(plunit, [
    run_tests/0, run_tests/1, set_test_options/1, load_test_files/1, current_test_unit/2, current_test/5, '$unit_clauses'/4
]).

:- meta_predicate guarded(+, +, 0, -).

% The loader makes a fact '$unit_test'/5 of each test between begin_tests/1,2 and end_tests/1. What else stands
% there goes to the module plunit_Unit.

'$unit_clauses'(Module, Unit, Options, [user:'$unit'(Unit, Module:Options)]) :-
    must_be(atom, Unit),
    must_be(list, Options).

fact(Fact) :- current_predicate(_, user:Fact), call(user:Fact).

%! run_tests
%! run_tests(+Units)
%  Runs the clauses of `test/1,2` between `:- begin_tests(Unit).` and `:- end_tests(Unit).`, reports on standard
%  error, and fails if one does. Units is a name, `Unit:Tests` or a list.
run_tests :- findall(Unit, fact('$unit'(Unit, _)), All), list_to_set(All, Units), run_tests(Units).

run_tests(Given) :-
    listed(Given, Units),
    findall(Outcome, ( member(Unit, Units), unit_outcome(Unit, Outcome) ), Outcomes),
    maplist(count(Outcomes), [passed, failed, blocked], [Passed, Failed, Blocked]),
    ( Blocked > 0 -> say("~d blocked", [Blocked]) ; true ),
    (   Failed > 0 -> say("~d failed, ~d passed", [Failed, Passed]), fail
    ;   Passed > 0 -> say("All ~d tests passed", [Passed])
    ;   say("No tests to run", [])
    ).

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

%! set_test_options(+Options)
%  Accepted, to no effect.
set_test_options(_).

listed(Given, List) :- must_be(nonvar, Given), ( is_list(Given) -> List = Given ; List = [Given] ).

count(Outcomes, Outcome, Count) :- aggregate_all(count, member(Outcome, Outcomes), Count).

say(Template, Arguments) :- print_message(informational, format(Template, Arguments)).

unit_outcome(Spec, Outcome) :-
    ( Spec = Unit:Chosen -> listed(Chosen, Names) ; Unit = Spec, Names = [_] ),
    ( fact('$unit'(Unit, Module:Options)) -> true ; existence_error(unit_test, Unit) ),
    say("PL-Unit: ~w", [Unit]),
    guarded(Module, Options, findall(Each, test_outcome(Unit, Names, Each), All), Early),
    ( var(Early) -> member(Result, All) ; Result = unit-Unit-Early ),
    reported(Result, Outcome).

test_outcome(Unit, Names, Place-Name-Result) :-
    fact('$unit_test'(Unit, Name, Module:Settings, Place, Body)),
    \+ \+ memberchk(Name, Names),
    listed(Settings, Options),
    ( memberchk(forall(Generator), Options) -> call(Module:Generator) ; true ),
    guarded(Module, Options, judged(Module, Options, Body, Result), Result).

% Result says why, if Goal is not run.
guarded(Module, Options, Goal, Result) :-
    option_or(condition(Condition), Options),
    option_or(setup(Setup), Options),
    option_or(cleanup(Cleanup), Options),
    (   ( memberchk(blocked(_), Options) ; memberchk(fixme(_), Options) ) -> Result = blocked
    ;   attempt(Module:Condition, true)
    ->  attempt(Module:Setup, How),
        ( How == true -> call_cleanup(once(user:Goal), Module:Cleanup) ; Result = failed("its setup gave ~p", [How]) )
    ;   Result = skipped
    ).

option_or(Option, Options) :- ( memberchk(Option, Options) -> true ; arg(1, Option, true) ).

% How is `true`, `false` or `throws(Ball)`.
attempt(Goal, How) :-
    ( catch(Goal, Ball, true) -> ( var(Ball) -> Found = true ; Found = throws(Ball) ) ; Found = false ),
    How = Found.

judged(Module, Options, Body, Result) :-
    (   member(Option, Options), gathers(Option, Body, Goal, Check)
    ->  attempt(Goal, How),
        verdict(How, [true(Check)], Module, Result)
    ;   attempt(Body, How),
        verdict(How, Options, Module, Result)
    ).

gathers(all(Test), Body, findall(Template, Body, Found), Check) :-
    Test =.. [Comparison, Template, Wanted],
    Check =.. [Comparison, Found, Wanted].
gathers(set(Test), Body, ( findall(Template, Body, Bag), sort(Bag, Found), sort(Wanted, Set) ), Check) :-
    Test =.. [Comparison, Template, Wanted],
    Check =.. [Comparison, Found, Set].

verdict(How, Options, Module, Result) :-
    (   member(Option, Options), expected_ball(Option, Wanted)
    ->  (   How = throws(Ball), subsumes_term(Wanted, Ball) -> Result = passed
        ;   Result = failed("expected ~p, got ~p", [throws(Wanted), How])
        )
    ;   How = throws(Ball) -> message_to_string(Ball, Words), Result = failed("received error: ~w", [Words])
    ;   ( memberchk(fail, Options) ; memberchk(false, Options) )
    ->  ( How == false -> Result = passed ; Result = failed("must fail but succeeded", []) )
    ;   How == false -> Result = failed("failed", [])
    ;   member(Option, Options), check(Option, Check), \+ attempt(Module:Check, true)
    ->  Result = failed("wrong answer: ~p", [Check])
    ;   Result = passed
    ).

expected_ball(throws(Ball), Ball).
expected_ball(error(Formal), error(Formal, _)).
expected_ball(error(Formal, Context), error(Formal, Context)).

check(true(Check), Check).
check(Check, Check) :- compound(Check), functor(Check, Name, 2), memberchk(Name, [=, ==, =:=, =@=]).

reported(Place-Name-Result, Outcome) :-
    functor(Result, Outcome, _),
    (   Result = failed(Template, Arguments)
    ->  format(string(Words), Template, Arguments),
        print_message(error, format("~w: test ~w: ~w", [Place, Name, Words]))
    ;   true
    ).
