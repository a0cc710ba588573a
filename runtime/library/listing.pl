:- module(listing, [listing/0, listing/1, portray_clause/1, portray_clause/2, portray_clause/3, listing/2]).

:- meta_predicate listing(:), listing(:, +).

%! listing
%! listing(:Predicates)
%! listing(:Predicates, +Options)
%  Writes the clauses of the dynamic predicates, or of those given by name, by `Name/Arity`, by a head, as `Module:_`
%  or in a list. Variables have their names from the source, if that can be read and the option
%  `variable_names(generated)` is not given.
listing :-
    forall(( current_predicate(user:Name/Arity),
             \+ sub_atom(Name, 0, _, _, $),
             functor(Head, Name, Arity),
             predicate_property(user:Head, dynamic)
           ),
           ( list_predicate(user, Head, []), nl )).

listing(Qualified) :- listing(Qualified, []).

listing(Qualified, Options) :- list(Qualified, user, Options).

list(Predicates, Module, Options) :-
    (   var(Predicates)
    ->  forall(( defined(Module, _, _, All), member(Home:Head, All), functor(Head, Name, _), \+ sub_atom(Name, 0, _, _, $),
                 \+ predicate_property(Home:Head, imported_from(_))
               ),
               ( nl, list_predicate(Home, Head, Options) ))
    ;   Predicates = Inner:Plain -> list(Plain, Inner, Options)
    ;   is_list(Predicates) -> forall(member(Each, Predicates), list(Each, Module, Options))
    ;   indicator(Predicates, Name, Arity, Pattern),
        defined(Module, Name, Arity, Found),
        (   Found \== []
        ->  forall(member(Home:Pattern, Found), ( list_predicate(Home, Pattern, Options), nl ))
        ;   ( Module == user -> Missing = Predicates ; Missing = Module:Predicates ),
            throw(error(existence_error(procedure, Missing), context(listing/1, _)))
        )
    ).

defined(Module, Name, Arity, Heads) :-
    findall(Module-Name/Arity, current_predicate(Module:Name/Arity), Found),
    sort(Found, Sorted),
    findall(Module:Head, ( member(Module-Name/Arity, Sorted), functor(Head, Name, Arity) ), Heads).

% A head also picks the clauses that it matches.
indicator(Name, Name, _, _) :- atom(Name), !.
indicator(Name/Arity, Name, Arity, _) :- !.
indicator(Name//Arguments, Name, Arity, _) :- !, ( var(Arguments) -> true ; Arity is Arguments + 2 ).
indicator(Head, Name, Arity, Head) :- compound(Head), !, functor(Head, Name, Arity).
indicator(Other, _, _, _) :- throw(error(type_error(predicate_indicator, Other), context(listing/1, _))).

list_predicate(Module, Head, Options) :-
    functor(Head, Name, Arity),
    (   predicate_property(Module:Head, built_in), \+ predicate_property(Module:Head, dynamic)
    ->  format("%   Foreign: system:~q~n", [Name/Arity])
    ;   ( predicate_property(Module:Head, imported_from(Home)) -> true ; Home = Module ),
        declarations(Home:Head, Name/Arity),
        list_clauses(Home, Head, Options)
    ).

declarations(Head, Indicator) :-
    findall(Word-Subject,
            (   member(Word, [dynamic, multifile]), predicate_property(Head, Word), Subject = Indicator
            ;   predicate_property(Head, meta_predicate(Subject)), Word = (meta_predicate)
            ),
            Declared),
    forall(member(Word-Subject, Declared), format(":- ~a ~q.~n", [Word, Subject])),
    ( Declared == [] -> true ; nl ).

list_clauses(Home, Head, Options) :-
    functor(Head, Name, Arity),
    (   predicate_property(Home:Head, tabled)
    ->  ( predicate_property(Home:Head, incremental) -> How = '(incremental,variant)' ; How = variant ),
        format(":- table ~q as ~a.~n~n", [Name/Arity, How])
    ;   true
    ),
    (   \+ option(variable_names(generated), Options), \+ \+ ( clause(Home:Head, Body), \+ ground(Head-Body) )
    ->  functor(General, Name, Arity),
        written_clauses(Home, General, Written)
    ;   Written = []
    ),
    (   memberchk((_ => _)-_, Written)
    ->  forall(member(Rule-_, Written), list_clause(Rule, Written))
    ;   functor(Whole, Name, Arity),
        forall(( clause(Home:Whole, Body), \+ Whole \= Head ), list_clause((Whole :- Body), Written))
    ).

list_clause(Clause, Written) :-
    ( \+ ground(Clause), member(Original-Names, Written), Original =@= Clause -> Original = Clause ; Names = [] ),
    current_output(Stream),
    portray_clause(Stream, Clause, [variable_names(Names)]).

% The predicate's clauses as its file has them, each as Clause-Names.
written_clauses(Module, Head, Written) :-
    (   source_file(Module:Head, File),
        catch(open(File, read, Stream), error(_, _), fail)
    ->  call_cleanup(findall(Each, written_clause(Stream, Module, Head, Each), Written), close(Stream))
    ;   Written = []
    ).

written_clause(Stream, Module, Head, Clause-Names) :-
    repeat,
    read_term(Stream, Term, [variable_names(Names), module(Module), syntax_errors(quiet)]),
    (   Term == end_of_file -> !, fail
    ;   var(Term) -> fail
    ;   ( Term = (Own :- _) ; Term = ((Own, _) => _) ; Term = (Own => _) ) -> Clause = Term
    ;   Own = Term, Clause = (Term :- true)
    ),
    subsumes_term(Head, Own).

%! portray_clause(@Clause)
%! portray_clause(+Stream, @Clause)
%! portray_clause(+Stream, @Clause, +Options)
%  Writes Clause laid out as source text. The option `variable_names(Names)` names its variables.
portray_clause(Clause) :- current_output(Stream), portray_clause(Stream, Clause, []).

portray_clause(Stream, Clause) :- portray_clause(Stream, Clause, []).

portray_clause(Stream, Clause, Options) :-
    option(variable_names(Names), Options, []),
    copy_term_nat(Clause-Names, Copy-CopiedNames),
    name_variables(CopiedNames),
    (   acyclic_term(Copy)
    ->  numbervars(Copy, 0, _, [singletons(true)]),
        with_output_to(string(Text), layout(Copy))
    ;   text(Copy, 1200, Text)
    ),
    (   sub_atom(Text, _, 1, 0, Last), sub_atom('+-*/\\^<>=~:.?@#&$', _, _, _, Last)
    ->  format(Stream, "~s .~n", [Text])
    ;   format(Stream, "~s.~n", [Text])
    ).

name_variables([]).
name_variables([Name=Variable|Names]) :-
    (   var(Variable) -> Variable = '$VAR'(Name) ; true ),
    name_variables(Names).

layout((Head :- true)) :- !, term(Head, 999).
layout(Clause) :-
    compound(Clause),
    compound_name_arguments(Clause, Neck, [Head, Body]),
    memberchk(Neck, [:-, -->, =>]),
    !,
    (   Neck == (=>), Head = (Pattern, Guard)
    ->  term(Pattern, 999), write(', '), term(Guard, 1199)
    ;   term(Head, 1199)
    ),
    format(" ~a", [Neck]),
    newline(4),
    conjunction(Body, 4).
layout((:- Body)) :- !, write(':- '), conjunction(Body, 3).
layout((?- Body)) :- !, write('?- '), conjunction(Body, 3).
layout(Goal) :- is_control(Goal), !, goal(Goal, 0).
layout(Fact) :- term(Fact, 999).

conjunction((First, Rest), Column) :-
    !,
    goal(First, Column),
    write(','),
    newline(Column),
    conjunction(Rest, Column).
conjunction(Goal, Column) :- goal(Goal, Column).

goal((First, Rest), Column) :- !, enclosed('(', (First, Rest), ')', Column).
goal(Module:Goal, Column) :-
    atom(Module),
    is_control(Goal),
    !,
    format("~q:", [Module]),
    newline(Column),
    write('(   '),
    branches(Goal, 1200, Column),
    newline(Column),
    write(')').
goal({Body}, Column) :- !, enclosed('{', Body, '}', Column).
goal(\+ Goal, Column) :- \+ is_operator(Goal), !, write('\\+ '), Inner is Column + 3, goal(Goal, Inner).
goal(Goal, Column) :-
    branching(Goal, _, _, _, _),
    !,
    write('(   '),
    branches(Goal, 1200, Column),
    newline(Column),
    write(')').
goal(Goal, Column) :-
    is_plain_compound(Goal),
    goal_argument(Goal, Index),
    arg(Index, Goal, Argument),
    is_control(Argument),
    !,
    arguments(Goal, Column).
goal(Goal, Column) :- wrapped(Goal, Column).

enclosed(Open, Body, Close, Column) :-
    format("~a ", [Open]),
    Inner is Column + 2,
    conjunction(Body, Inner),
    newline(Column),
    write(Close).

branching((Left ; Right), 1100, ';   ', Left, Right).
branching((Left -> Right), 1050, '->  ', Left, Right).
branching((Left *-> Right), 1050, '*-> ', Left, Right).

branches(Goal, Most, Column) :-
    branching(Goal, Priority, Mark, Left, Right),
    Priority =< Most,
    !,
    Below is Priority - 1,
    branches(Left, Below, Column),
    newline(Column),
    write(Mark),
    branches(Right, Priority, Column).
branches(Goal, _, Column) :- Inner is Column + 4, conjunction(Goal, Inner).

is_control((_, _)).
is_control(\+ Goal) :- is_control(Goal).
is_control(Goal) :- branching(Goal, _, _, _, _).

is_operator(Term) :- atom(Term), current_op(_, _, Term).

is_plain_compound(Term) :-
    compound(Term),
    compound_name_arity(Term, Name, Arity),
    Arity > 0,
    \+ memberchk(Name, ['.', {}, '$VAR', '$dict', '$dot']),
    \+ ( Arity =< 2, is_operator(Name) ).

goal_argument(Goal, Index) :-
    functor(Goal, Name, Arity),
    memberchk(Name/Arity-Indexes,
              [ call/1-[1], once/1-[1], ignore/1-[1], not/1-[1], forall/2-[1, 2], catch/3-[1, 3],
                findall/3-[2], findall/4-[2], bagof/3-[2], setof/3-[2], aggregate_all/3-[2],
                call_cleanup/2-[1, 2], setup_call_cleanup/3-[1, 2, 3], with_output_to/2-[2]
              ]),
    member(Index, Indexes).

% One argument to a line.
arguments(Term, Column) :-
    Term =.. [Name|Arguments],
    format(string(Opening), "~q(", [Name]),
    write(Opening),
    string_length(Opening, Width),
    Inner is Column + Width,
    arguments(Arguments, 1, Term, Inner),
    write(')').

arguments([Argument|Rest], Index, Term, Column) :-
    (   goal_argument(Term, Index) -> goal(Argument, Column) ; wrapped(Argument, Column) ),
    (   Rest == []
    ->  true
    ;   write(','),
        newline(Column),
        Next is Index + 1,
        arguments(Rest, Next, Term, Column)
    ).

% Breaking a term that starts far to the right gains nothing.
wrapped(Term, Column) :-
    text(Term, 999, Text),
    string_length(Text, Width),
    (   is_operator(Term) -> format("(~s)", [Text])
    ;   ( Column + Width < 80 ; Column > 60 ) -> write(Text)
    ;   is_list(Term), Term \== [] -> write('[ '), elements(Term, Column)
    ;   is_plain_compound(Term) -> arguments(Term, Column)
    ;   write(Text)
    ).

elements([Element|Rest], Column) :-
    Inner is Column + 2,
    wrapped(Element, Inner),
    (   Rest == []
    ->  newline(Column),
        write(']')
    ;   write(','),
        newline(Inner),
        elements(Rest, Column)
    ).

newline(Column) :- format("~n~*c", [Column, 0' ]).

term(Term, Priority) :- text(Term, Priority, Text), write(Text).

text(Term, Priority, Text) :-
    Options = [quoted(true), numbervars(true), portray(true), spacing(next_argument), priority(Priority)],
    format(string(Text), "~W", [Term, Options]).
