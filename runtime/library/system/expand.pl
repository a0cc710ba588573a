:- module('$expand', [
    expand_term/2, expand_goal/2, '$expand'/4, '$expands_marker'/2, '$translate'/2, '$condition_holds'/2,
    '$note_state'/0, '$state_changes'/1, expand_term/4, expand_goal/4, compile_aux_clauses/1, var_property/2
]).

:- meta_predicate compile_aux_clauses(:).

%! expand_term(+Term, -Expanded)
%  Expanded is what loading Term would add: after term_expansion/2, grammar rules and goal_expansion/2.
expand_term(Term, Expanded) :-
    source_module(Module),
    expand(Module, Term, Terms),
    ( Terms = [Only] -> Expanded = Only ; Expanded = Terms ).

%! expand_goal(+Goal, -Expanded)
%  Expanded is Goal after goal_expansion/2 has been applied to it and to the goals in it.
expand_goal(Goal, Expanded) :-
    source_module(Module),
    earlier(Earlier),
    ( '$has_dots'(Goal) -> '$goal_without_dots'(Goal, Module, Plain) ; Plain = Goal ),
    goal(Plain, Module, [], Expanded),
    set_earlier(Earlier).

%! expand_term(+Term, ?Layout, -Expanded, -NewLayout)
%! expand_goal(+Goal, ?Layout, -Expanded, -NewLayout)
%  The same. NewLayout is Layout if nothing has changed, and is otherwise left unbound. The hooks term_expansion/4 and
%  goal_expansion/4 are tried before those of two arguments, with an unbound layout.
expand_term(Term, Layout, Expanded, New) :- expand_term(Term, Expanded), ( Term == Expanded -> New = Layout ; true ).
expand_goal(Goal, Layout, Expanded, New) :- expand_goal(Goal, Expanded), ( Goal == Expanded -> New = Layout ; true ).

%! compile_aux_clauses(:Clauses)
%  In an expansion, adds clauses to the file that is being loaded, which do not part those around them. Anywhere
%  else it asserts them.
compile_aux_clauses(Qualified) :-
    strip_module(Qualified, Caller, Given),
    ( '$load_context'(Module, _, _) -> true ; Module = Caller ),
    ( is_list(Given) -> Clauses = Given ; Clauses = [Given] ),
    forall(member(Clause, Clauses), auxiliary(Clause, Module)).

auxiliary(Term, Module) :-
    must_be(callable, Term),
    (   Term = (:- Goal) -> call(Module:Goal)
    ;   '$translate'(Term, [Clause]), '$add_auxiliary'(Clause) -> true
    ;   Term = (_ --> _) -> dcg_translate_rule(Term, Clause), assertz(Module:Clause)
    ;   assertz(Module:Term)
    ).

%! var_property(+Variable, ?Property)
%  In goal_expansion/2: `fresh(Bool)` for whether the variable is sure to be unbound before this goal,
%  `singleton(Bool)`, and `name(Name)` as in the source.
var_property(Variable, fresh(Is)) :- earlier(Earlier), ( contains_var(Variable, Earlier) -> Is = false ; Is = true ).
var_property(Variable, singleton(Is)) :-
    '$global_value'('$expanding', Term-_),
    ( occurrences_of_var(Variable, Term, 1) -> Is = true ; Is = false ).
var_property(Variable, name(Name)) :-
    '$global_value'('$expanding', _-Names),
    once(( member(Found = Named, Names), Named == Variable )),
    Name = Found.

% The head, and the goals that may have run before the one that is being expanded.
earlier(Terms) :- ( '$global_value'('$earlier', Found) -> Terms = Found ; Terms = [] ).
set_earlier(Terms) :- b_setval('$earlier', Terms).

source_module(Module) :- ( '$load_context'(Loading, _, _) -> Module = Loading ; Module = user ).

'$expand'(Module, Term, Names, Terms) :-
    b_setval('$expanding', Term-Names),
    ( '$has_quotations'(Term) -> '$without_quotations'(Module, Names, Term, Plain) ; Plain = Term ),
    expand(Module, Plain, Expanded),
    ( current_prolog_flag(iso, true) -> Terms = Expanded ; translate_rules(Expanded, Terms) ).

translate_rules([], []).
translate_rules([Term|More], [Clause|Rest]) :- '$translate'(Term, [Clause]), translate_rules(More, Rest).

% Only a hook that names `begin_of_file` or `end_of_file` is shown it.
'$expands_marker'(Module, Marker) :-
    hook_modules(Module, Modules),
    member(Owner, Modules),
    member(Hook, [term_expansion(Pattern, _), term_expansion(Pattern, _, _, _)]),
    catch(clause(Owner:Hook, Body), error(_, _), fail),
    contains_var(Marker, Pattern-Body).

expand(Module, Term, Terms) :-
    hook_modules(Module, Modules),
    rewrite(Modules, [Term], Rewritten),
    earlier(Earlier),
    finish(Rewritten, Module, Terms),
    set_earlier(Earlier).

hook_modules(user, [user, system]) :- !.
hook_modules(Module, [Module, user, system]) :- '$module_bases'(Module, [], _), !.
hook_modules(Module, Modules) :- findall(Each, default_module(Module, Each), Modules).

has_hook(Module, Name) :- ( '$has_clauses'(Module, Name, 2) -> true ; '$has_clauses'(Module, Name, 4) ).

hook(Module, Name, Old, New) :- '$has_clauses'(Module, Name, 4), call(Module:Name, Old, _, New, _).
hook(Module, Name, Old, New) :- '$has_clauses'(Module, Name, 2), call(Module:Name, Old, New).

% Each module's hook sees what the one before it made.
rewrite([], Terms, Terms).
rewrite([Module|Modules], Terms0, Terms) :-
    ( has_hook(Module, term_expansion) -> rewrite_each(Terms0, Module, Terms1) ; Terms1 = Terms0 ),
    rewrite(Modules, Terms1, Terms).

rewrite_each([], _, []).
rewrite_each([Term|More], Module, Terms) :-
    (   nonvar(Term), hook(Module, term_expansion, Term, New)
    ->  ( is_list(New) -> '$append'(New, Rest, Terms) ; Terms = [New|Rest] )
    ;   Terms = [Term|Rest]
    ),
    rewrite_each(More, Module, Rest).

finish([], _, []).
finish([Term|More], Module, [Final|Rest]) :-
    final(Term, Module, Final),
    finish(More, Module, Rest).

final(Term, Module, Final) :-
    (   var(Term) -> Final = Term
    ;   Term = Inner:Plain, atom(Inner) -> final(Plain, Inner, Own), Final = Inner:Own
    ;   Term = (_ --> _) -> dcg_translate_rule(Term, Clause), final(Clause, Module, Final)
    ;   '$has_dots'(Term) -> '$clause_without_dots'(Term, Module, Clause), final(Clause, Module, Final)
    ;   Term = (Left => Body), nonvar(Left), Left = (Head, Guard)
    ->  set_earlier(Head), expand_in(Module, Guard, NewGuard), expand_in(Module, Body, New), Final = (Head, NewGuard => New)
    ;   ( Term = (Head => Body), Final = (Head => New) ; Term = (Head :- Body), Final = (Head :- New)
        ; ( Term = (:- Body) ; Term = (?- Body) ), Final = (:- New) )
    ->  set_earlier(Head), expand_in(Module, Body, New)
    ;   Final = Term
    ).

% Only a hook that the program defines can change a condition.
'$condition_holds'(Module, Goal) :-
    ( has_goal_hook(Module) -> expand_in(Module, Goal, New) ; New = Goal ),
    call(Module:New).

has_goal_hook(Module) :- hook_modules(Module, Modules), member(Owner, Modules), has_hook(Owner, goal_expansion), !.

expand_in(Module, Goal, Expanded) :-
    ( ( has_goal_hook(Module) ; '$library_expanders'(Module, [_|_]) ) -> goal(Goal, Module, [], Expanded) ; Expanded = Goal ).

% Seen holds the goals that this one came from, so that a goal may expand to itself.
goal(Goal, _, _, Goal) :- \+ callable(Goal), !, has_run(Goal).
goal(Goal, Module, Seen, Expanded) :-
    \+ ( member(Earlier, Seen), Earlier =@= Goal ),
    rewritten(Goal, Module, New), !,
    ( length(Seen, 500) -> throw(error(resource_error(goal_expansions), _)) ; true ),
    goal(New, Module, [Goal|Seen], Expanded).
goal(Inner:Goal, _, Seen, Inner:New) :- !,
    ( atom(Inner) -> goal(Goal, Inner, Seen, New) ; New = Goal ).
goal((Left ; Right), Module, Seen, (Kept ; NewRight)) :- !,
    earlier(Before),
    goal(Left, Module, Seen, NewLeft),
    earlier(AfterLeft),
    set_earlier(Before),
    goal(Right, Module, Seen, NewRight),
    has_run(AfterLeft),
    same_shape(;, [Left, Right], [NewLeft, NewRight], [Kept, _]).
goal(\+ Goal, Module, Seen, \+ New) :- !, earlier(Before), goal(Goal, Module, Seen, New), set_earlier(Before).
goal(Goal, Module, Seen, Expanded) :-
    compound(Goal),
    compound_name_arguments(Goal, Name, Arguments),
    Arguments \== [],
    kinds(Goal, Module, Kinds), !,
    arguments(Kinds, Arguments, Module, Seen, New),
    same_shape(Name, Arguments, New, Kept),
    Expanded =.. [Name|Kept],
    ( Kinds == [0, 0] -> true ; has_run(Goal) ).
goal(Goal, _, _, Goal) :- has_run(Goal).

has_run(Goal) :- earlier(Before), set_earlier([Goal|Before]).

rewritten(Goal, Module, New) :-
    hook_modules(Module, Modules),
    member(Owner, Modules),
    hook(Owner, goal_expansion, Goal, New),
    New \== Goal.
rewritten(Goal, Module, New) :-
    '$library_expanders'(Module, Libraries),
    member(Library, Libraries),
    call(Library:library_goal_expansion, Goal, New),
    '$predicate_properties'(Module, Goal, Properties),
    memberchk(imported_from(Name), Properties),
    atom_concat('$library_', Name, Library).

kinds(Goal, _, [0, 0]) :- functor(Goal, Name, 2), memberchk(Name, [',', ;, '|', ->, *->]), !.
kinds(\+ _, _, [0]) :- !.
kinds(Goal, Module, Kinds) :-
    functor(Goal, Name, Arity),
    (   Name/Arity == (>>)/2 -> Kinds = [?, 0]
    ;   '$load_provider'(Module:Goal), '$meta_arguments'(Module, Goal, Kinds)
    ).

% A goal that has become `If -> Then` must not take the other branch of a disjunction for its else.
same_shape(Name, [Old, _], [New, Other], [(New, true), Other]) :-
    memberchk(Name, [;, '|']), is_arrow(New), \+ is_arrow(Old), !.
same_shape(_, _, Arguments, Arguments).

is_arrow(Goal) :- nonvar(Goal), ( Goal = (_ -> _) ; Goal = (_ *-> _) ), !.

arguments([], [], _, _, []).
arguments([Kind|Kinds], [Argument|More], Module, Seen, [New|Rest]) :-
    argument(Kind, Argument, Module, Seen, New),
    arguments(Kinds, More, Module, Seen, Rest).

argument(_, Argument, _, _, Argument) :- \+ callable(Argument), !, has_run(Argument).
argument(0, Goal, Module, Seen, New) :- !, goal(Goal, Module, Seen, New).
argument(^, Bound^Goal, Module, Seen, Bound^New) :- !, argument(^, Goal, Module, Seen, New).
argument(^, Goal, Module, Seen, Quantified) :- !,
    goal(Goal, Module, Seen, New),
    % The variables that an expansion brings in must not be free.
    term_variables(Goal, Old),
    term_variables(Old-New, All),
    '$append'(Old, Added, All),
    ( Added == [] -> Quantified = New ; Quantified = Added^New ).
argument(Count, Closure, Module, Seen, New) :- integer(Count), !, closure(Closure, Count, Module, Seen, New).
argument(_, Argument, _, _, Argument).

closure(Inner:Closure, Count, _, Seen, Inner:New) :- !,
    ( atom(Inner) -> argument(Count, Closure, Inner, Seen, New) ; New = Closure ).
closure(Parameters>>Body, Count, Module, Seen, Parameters>>New) :- !,
    (   nonvar(Parameters), ( Parameters = _/Own -> true ; Own = Parameters ),
        is_list(Own), length(Own, Taken), Taken =< Count
    ->  Left is Count - Taken, argument(Left, Body, Module, Seen, New)
    ;   New = Body
    ).
closure(Closure, Count, Module, Seen, New) :-
    length(Extra, Count),
    ( compound(Closure) -> compound_name_arguments(Closure, Name, Own), Parts = [Name|Own] ; Parts = [Closure] ),
    '$append'(Parts, Extra, Whole),
    Goal =.. Whole,
    goal(Goal, Module, Seen, Expanded),
    (   Expanded == Goal -> New = Closure
    ;   shortened(Expanded, Extra, Shorter) -> New = Shorter
    ;   term_variables(Closure, Shared), Free =.. [{}|Shared], New = Free/Extra>>Expanded
    ).

% The closure that a goal is, if its last arguments are just the extra ones.
shortened(Module:Goal, Extra, Module:Closure) :- !, nonvar(Goal), shortened(Goal, Extra, Closure).
shortened(Goal, Extra, Closure) :-
    compound(Goal),
    \+ kinds(Goal, user, [0, 0]),
    compound_name_arguments(Goal, Name, Arguments),
    '$append'(Own, Last, Arguments),
    Last == Extra, !,
    term_variables(Own, Before),
    term_variables(Before-Extra, All),
    '$append'(Before, Added, All),
    Added == Extra,
    Closure =.. [Name|Own].

% What the expansions of a program that is being compiled change is found by comparing notes.
'$note_state' :- state(State), nb_setval('$noted_state', State).

'$state_changes'(Goals) :-
    nb_getval('$noted_state', Before),
    state(After),
    findall(Undo, ( member(Old, Before), undone(Old, Undo, Still), \+ memberchk(Still, After) ), Goals, Set),
    msort(Before, Sorted),
    findall(New, ( member(New, After), \+ ord_memberchk(New, Sorted) ), Set).

state(Goals) :- findall(Goal, setting(Goal), Goals).

setting(nb_setval(Name, Value)) :- nb_current(Name, Value), \+ sub_atom(Name, 0, _, _, $), acyclic_term(Value).
setting(set_flag(Key, Value)) :- current_flag(Key), get_flag(Key, Value).
setting(create_prolog_flag(Name, Value, [])) :- current_prolog_flag(Name, Value).
setting(op(Priority, Specifier, Name)) :- current_op(Priority, Specifier, Name).

undone(nb_setval(Name, _), nb_delete(Name), nb_setval(Name, _)).
undone(op(_, Specifier, Name), op(0, Specifier, Name), op(_, Specifier, Name)).

% A `=>` rule becomes `'$rule'(Clause)`.
'$translate'(Term, [Clause]) :-
    (   var(Term) -> Clause = Term
    ;   Term = (_ --> _) -> dcg_translate_rule(Term, Clause)
    ;   Term = (Left => Body) -> single_sided(Left, Body, Rule), Clause = '$rule'(Rule)
    ;   Term = Module:Inner, nonvar(Inner), Inner = (Left => Body)
    ->  single_sided(Left, Body, Rule), Clause = '$rule'(Module:Rule)
    ;   Clause = Term
    ).

% Before: p(f(X), X), Guard => Body.
% After:  p(A, B) :- nonvar(A), A = f(X), B == X, Guard, !, Body.
single_sided(Left, Body, (Head :- Goal)) :-
    ( nonvar(Left), Left = (Whole, Guard) -> true ; Whole = Left, Guard = true ),
    ( nonvar(Whole), Whole = Module:Pattern -> Head = Module:Plain ; Pattern = Whole, Head = Plain ),
    '$expect'(callable, Pattern, (=>)/2),
    open_up(Pattern, Plain, [], Seen, Goal, Rest),
    Pattern =.. [_|Arguments],
    guard(Guard, Arguments, Seen, Rest, (!, Body)).

% A guard's leading unifications of the head's arguments are part of the match.
guard(Guard, Arguments, Seen0, Goal, Rest) :-
    ( nonvar(Guard), Guard = (First, More) -> true ; First = Guard, More = true ),
    (   Guard == true
    ->  Goal = Rest
    ;   nonvar(First), ( First = (Variable = Pattern) ; First = (Pattern = Variable) ),
        var(Variable), nonvar(Pattern), '$append'(Before, [Argument|After], Arguments), Argument == Variable
    ->  tests([Pattern], [Variable], Seen0, Seen, Goal, Next),
        '$append'(Before, After, Others),
        guard(More, Others, Seen, Next, Rest)
    ;   Goal = (Guard, Rest)
    ).

open_up(Pattern, Skeleton, Seen0, Seen, Goal, Rest) :-
    (   atom(Pattern) -> Skeleton = Pattern, Seen = Seen0, Goal = Rest
    ;   compound_name_arguments(Pattern, Name, Patterns),
        tests(Patterns, Arguments, Seen0, Seen, Goal, Rest),
        compound_name_arguments(Skeleton, Name, Arguments)
    ).

tests([], [], Seen, Seen, Goal, Goal).
tests([Pattern|Patterns], [Argument|Arguments], Seen0, Seen, Goal, Rest) :-
    (   var(Pattern), \+ ( member(Earlier, Seen0), Earlier == Pattern )
    ->  Argument = Pattern, Seen1 = [Pattern|Seen0], Goal = Next
    ;   compound(Pattern)
    ->  Goal = (nonvar(Argument), Argument = Skeleton, Inner),
        open_up(Pattern, Skeleton, Seen0, Seen1, Inner, Next)
    ;   Seen1 = Seen0, Goal = (Argument == Pattern, Next)
    ),
    tests(Patterns, Arguments, Seen1, Seen, Next, Rest).
