% Search paths, operators that stay in their module, and what a program can learn of its own sources.
:- prolog_load_context(directory, Folder),
   directory_file_path(Folder, modules, Library),
   asserta(user:file_search_path(own, Library)).
:- load_files(own(logic), [if(not_loaded)]).
:- use_module(own(numbers), [cube/2 as third_power]).
:- load_files(no_such_file, [if(exists)]).
:- use_module(library(record)).
:- at_halt(writeln(goodbye)).

:- if((current_prolog_flag(dialect, swi), exists_source(library(lists)), \+ exists_source(library(nonesuch)))).
:- source_location(File, Line), file_base_name(File, Name), writeln(Name:Line).
:- endif.

declare_operators :- forall(member(Name, [likes, fears]), op(700, xfx, Name)).
:- declare_operators.

ann likes tea.

:- record point(x:integer = 0, y:integer = 0, label = none).

term_expansion(named(_), named(Names)) :-
    prolog_load_context(variable_names, Bindings),
    findall(Name, member(Name = _, Bindings), Names).
term_expansion(end_of_file, [last_clause(generated), end_of_file]).

goal_expansion(double(X, Y), Y is 2 * X).

named(f(Left, Right, Left, Right)).

:- meta_predicate twice(0).
twice(Goal) :- Goal, Goal.

:- arithmetic_function(factorial/1).
:- arithmetic_function(answer/0).

factorial(N, F) :- ( N =:= 0 -> F = 1 ; F is N * factorial(N - 1) ).

answer(42).

greet() :- Sum is factorial(factorial(3)) + answer, answer > 41, writeln(Sum).

ancestor(Elder, Younger) :- parent(Elder, Child), ( Younger = Child ; ancestor(Child, Younger) ).

parent(tom, bob).

:- dynamic edge/2 as incremental.
:- table reach/2 as incremental.
edge(a, b).
reach(X, Y) :- edge(X, Y).
reach(X, Y) :- reach(X, Z), edge(Z, Y).

countdown(0).
countdown(N) :- N > 0, M is N - 1, countdown(M).

spin :- spin.

% The libraries have predicates by these names too.
report(Name) :- writeln(Name).
sumlist(_, mine).

:- begin_tests(numbers).
test(square, Y == 9) :- square(3, Y).
test(members, all(X == [1, 2])) :- member(X, [1, 2]).
test(error, error(type_error(_, _))) :- square(a, _).
test(each, [forall(member(X, [1, 2])), setup(write(X))]) :- X > 0.
:- end_tests(numbers).

:- begin_tests(wrong).
test(square, Y == 10) :- square(3, Y).
:- end_tests(wrong).

shows(Goal) :-
    ( catch(Goal, error(Formal, _), ( print(Formal), nl )) -> true ; writeln(failed) ).

main :-
    shows(prove(a & b ===> b)),
    show,
    greet(),
    shows(current_op(_, _, hides)),
    each(writeln, [a & b]),
    forall(member(Term, [a, other:b]), pass_on(Term)),
    square(3, Square), third_power(2, Cube), writeln(Square-Cube),
    forall(Who likes What, writeln(Who likes What)),
    named(Names), last_clause(Last), twice(( double(2, Four), writeln(Names-Last-Four) )),
    make_point([y(2)], Point), set_x_of_point(5, Point, Moved), point_x(Moved, X), writeln(X-Moved),
    shows(set_y_of_point(a, Point, _)),
    source_file(logic:prove(_), File), file_base_name(File, Base), writeln(Base),
    module_property(numbers, exports(Exports)), msort(Exports, Sorted), writeln(Sorted),
    shows(predicate_property(numbers:square(_, _), exported)),
    shows(predicate_property(reach(_, _), tabled)),
    listing(ancestor/2),
    setof(Y, reach(a, Y), Before), assertz(edge(b, c)), setof(Y, reach(a, Y), After), writeln(Before-After),
    forall(member(Limit, [3, 10]), ( call_with_depth_limit(countdown(5), Limit, Depth) -> writeln(Depth) )),
    call_with_inference_limit(spin, 10000, Result), writeln(Result),
    catch(countdown(a), error(_, context(Source, _)), ( print(Source), nl )),
    catch(( member(Zero, [0]), _ is 1 / Zero ), error(_, context(Function, _)), ( print(Function), nl )),
    Counts = counts(0, 0), maplist([I]>>nb_setarg(I, Counts, I), [1, 2]), writeln(Counts),
    trie_new(Seen), include(trie_insert(Seen), [a, b, a], Distinct), writeln(Distinct),
    time(report(timed)), call_with_time_limit(60, ( sumlist([], Own), report(Own) )),
    shows(run_tests(numbers)), nl,
    shows(run_tests(wrong)).

:- initialization(main).
