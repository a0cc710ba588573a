:- module('$error_words', ['$error_words'//1, '$culprit'//1]).

% The formal part of an error term, as the lines of a message.
'$error_words'(Formal) --> words(Formal), !.
'$error_words'(Formal) --> ['Unknown error term: '-[]], '$culprit'(Formal).

% Only the top of a term is shown, since it may be huge.
'$culprit'(Term) --> ['~W'-[Term, [quoted(true), numbervars(true), max_depth(12)]]].

quoted(Term) --> { atom(Term) }, !, ['`~w\''-[Term]].
quoted(Term) --> ['`'-[]], '$culprit'(Term), ['\''-[]].

words(instantiation_error) --> ['Arguments are not sufficiently instantiated'-[]].
words(uninstantiation_error(Found)) --> ['Uninstantiated argument expected, found '-[]], quoted(Found).
words(type_error(Type, Found)) -->
    { Type == evaluable },
    ['Arithmetic: '-[]], quoted(Found), [' is not a function'-[]].
words(type_error(Type, Found)) -->
    { kind(Found, Kind) },
    ['Type error: `~w\' expected, found '-[Type]], quoted(Found), [' (~w)'-[Kind]].
words(domain_error(Domain, Found)) --> ['Domain error: `~w\' expected, found '-[Domain]], quoted(Found).
words(existence_error(Kind, Missing)) -->
    { Kind == procedure },
    ['Unknown procedure: '-[]], '$culprit'(Missing), ( lacking(Missing) -> [] ; other_arities(Missing) ).
words(existence_error(Kind, Goal)) -->
    { Kind == matching_rule },
    ['No rule matches '-[]], '$culprit'(Goal).
words(existence_error(Kind, Missing)) --> ['~w '-[Kind]], quoted(Missing), [' does not exist'-[]].
words(existence_error(Kind, Missing, Set)) --> words(existence_error(Kind, Missing)), [' in '-[]], '$culprit'(Set).
words(permission_error(Action, Kind, Culprit)) -->
    { spaced(Kind, Words), verb(Action, Verb) },
    ['No permission to ~w ~w '-[Verb, Words]], quoted(Culprit).
words(representation_error(Limit)) --> ['Cannot represent due to `~w\''-[Limit]].
words(evaluation_error(Cause)) --> ['Arithmetic: evaluation error: `~w\''-[Cause]].
words(resource_error(goal_expansions)) --> ['goal_expansion/2 has rewritten one goal 500 times, and does not seem to end'].
words(resource_error(Resource)) -->
    { Resource == memory, current_prolog_flag(stack_limit, Bytes), Mebibytes is Bytes >> 20 },
    ['Out of memory: the limit of ~D MiB was reached'-[Mebibytes], nl,
     'If this is no endless recursion, raise the flag stack_limit'-[]].
words(resource_error(Resource)) --> ['Not enough resources: ~w'-[Resource]].
words(occurs_check(Variable, Term)) -->
    ['Cannot unify '-[]], '$culprit'(Variable), [' with '-[]], '$culprit'(Term), [': would create an infinite tree'-[]].
words(duplicate_key(Key)) --> ['Duplicate key: '-[]], '$culprit'(Key).
words(syntax_error(Cause)) --> { nonvar(Cause), Cause = json(Fault), json_words(Fault, Words) }, ['JSON syntax error: ~w'-[Words]].
words(syntax_error(Cause)) --> { spaced(Cause, Words) }, ['Syntax error: ~w'-[Words]].
words(io_error(Action, Stream)) --> ['I/O error in ~w on stream ~q'-[Action, Stream]].
words(format(Words)) --> ['Format error: ~w'-[Words]].
words(format(Template, Arguments)) --> [Template-Arguments].
words(format_argument_type(Letter, Found)) --> ['Format error: ~~~w cannot write '-[Letter]], quoted(Found).
words(assertion_error(_, Goal)) --> ['Assertion failed: '-[]], '$culprit'(Goal).
words(determinism_error(Goal, _, Found, Kind)) -->
    ( { Kind == goal } -> ['Goal '-[]] ; { Kind == property } -> ['Deterministic procedure '-[]] ; ['The goals after $ in '-[]] ),
    '$culprit'(Goal), ( { Found == fail } -> [' failed'-[]] ; [' left a choice point'-[]] ).
words(opt_error(unknown_option(_:Flag))) --> ['Unknown option: '-[]], option_flag(Flag), [' (-h for help)'-[]].
words(opt_error(missing_value(Flag, Type))) -->
    ['Option '-[]], option_flag(Flag), [' requires an argument (of type ~p)'-[Type]].
words(opt_error(value_type(Flag, Type, Text))) -->
    ['Option '-[]], option_flag(Flag), [' requires an argument of type ~p (found ~w)'-[Type, Text]].
words(opt_error(access_file(File, Mode))) --> ['Cannot open ~q to ~w it'-[File, Mode]].
words(unintercepted_signal(Signal)) --> ['No handler for the signal '-[]], '$culprit'(Signal).
words(rust_error(Words)) --> ['~w'-[Words]].
words(rust_panic(Words)) --> ['Rust panicked: ~w'-[Words]].
words(python_error(Class, Words)) --> ['~w: ~w'-[Class, Words]].
words(javascript_error(Class, Words)) --> ['~w: ~w'-[Class, Words]].
words(usage_error(Words)) --> ['Wrong use of the library: ~w'-[Words]].
words(system_error) --> ['System error'-[]].
words(system_error(Words)) --> ['System error: ~w'-[Words]].

json_words(Fault, Words) :-
    (   Fault == illegal_json -> Words = 'value expected'
    ;   Fault == illegal_array -> Words = '`,\' or `]\' expected'
    ;   Fault == illegal_object -> Words = '`,\' or `}\' expected'
    ;   spaced(Fault, Words)
    ).

option_flag(Written) -->
    { atomic_list_concat([Flag|_], =, Written) },
    ( { atom_length(Flag, 1) } -> ['-~w'-[Flag]] ; ['--~w'-[Flag]] ).

kind(Term, 'a var') :- var(Term), !.
kind([], 'an empty list') :- !.
kind(Term, 'an atom') :- atom(Term), !.
kind(Term, 'an integer') :- integer(Term), !.
kind(Term, 'a rational') :- rational(Term), !.
kind(Term, 'a float') :- float(Term), !.
kind(Term, 'a string') :- string(Term), !.
kind(Term, 'a list') :- is_list(Term), !.
kind(Term, 'a dict') :- is_dict(Term), !.
kind(_, 'a compound').

verb(Action, Verb) :-
    (   Action == input -> Verb = 'read from'
    ;   Action == output -> Verb = 'write to'
    ;   Verb = Action
    ).

spaced(Name, Words) :-
    (   atom(Name)
    ->  atomic_list_concat(Parts, '_', Name),
        atomic_list_concat(Parts, ' ', Words)
    ;   Words = Name
    ).

lacking(Missing) -->
    { strip_module(Missing, _, Indicator), ground(Indicator), Indicator = Name/_, atom(Name),
      '$missing_feature'(Name, Feature)
    },
    [nl, '  hornc has no ~w'-[Feature]].

other_arities(Missing) -->
    { strip_module(Missing, Module, Indicator),
      nonvar(Indicator), Indicator = Name/Arity, atom(Name),
      findall(Name/Other, ( current_predicate(Module:Name/Other), Other \== Arity ), [First|Rest])
    },
    !,
    [nl, '  However, there is a definition for ~q'-[First]],
    more_arities(Rest).
other_arities(_) --> [].

more_arities([]) --> [].
more_arities([Indicator|Rest]) --> [', ~q'-[Indicator]], more_arities(Rest).
