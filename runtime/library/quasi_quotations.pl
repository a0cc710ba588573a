:- module(quasi_quotations, [
    quasi_quotation_syntax/1, with_quasi_quotation_input/3, phrase_from_quasi_quotation/2,
    quasi_quotation_syntax_error/1, '$parse_quotations'/2, '$without_quotations'/4
]).

:- meta_predicate quasi_quotation_syntax(:), with_quasi_quotation_input(+, -, 0), phrase_from_quasi_quotation(//, +).

%! quasi_quotation_syntax(:Name)
%  Declares that `{|Name(Arguments)||Text|}` stands for the Result of `Name(Text, Arguments, VariableNames, Result)`.
quasi_quotation_syntax(Qualified) :- strip_module(Qualified, _, Name), must_be(atom, Name).

%! with_quasi_quotation_input(+Text, -Stream, :Goal)
%  Calls Goal once, with Stream open on the text of a quotation.
with_quasi_quotation_input(Text, Stream, Goal) :- setup_call_cleanup(open_string(Text, Stream), first(Goal), close(Stream)).

first(Goal) :- call(Goal), !.

%! phrase_from_quasi_quotation(:Grammar, +Text)
%  Parses the text of a quotation. Failing to is a syntax error.
phrase_from_quasi_quotation(Grammar, Text) :-
    ( phrase(Grammar, Text) -> true ; quasi_quotation_syntax_error(invalid_quasi_quotation) ).

%! quasi_quotation_syntax_error(+Cause)
%  Throws a syntax error.
quasi_quotation_syntax_error(Cause) :- throw(error(syntax_error(Cause), _)).

'$parse_quotations'(Quotations, Options) :-
    option(module(Module), Options, user),
    maplist(parse(Module), Quotations).

'$without_quotations'(Module, Names, Term, Plain) :-
    (   \+ compound(Term)
    ->  Plain = Term
    ;   compound_name_arguments(Term, Name, Arguments),
        maplist('$without_quotations'(Module, Names), Arguments, New),
        (   Name == '$quasi_quotation', New = [Syntax, Text]
        ->  string_codes(Text, Codes), parse(Module, quasi_quotation(Syntax, Codes, Names, Plain))
        ;   compound_name_arguments(Plain, Name, New)
        )
    ).

parse(Default, quasi_quotation(Qualified, Text, Names, Result)) :-
    strip_module(Default:Qualified, Module, Syntax),
    (   atom(Syntax) -> Name = Syntax, Arguments = []
    ;   compound(Syntax) -> compound_name_arguments(Syntax, Name, Arguments)
    ;   quasi_quotation_syntax_error(invalid_quasi_quotation_syntax(Syntax))
    ),
    Goal =.. [Name, Text, Arguments, Names, Result],
    (   \+ predicate_property(Module:Goal, defined)
    ->  quasi_quotation_syntax_error(unknown_quasi_quotation_syntax(Syntax, Module))
    ;   call(Module:Goal)
    ->  true
    ;   quasi_quotation_syntax_error(invalid_quasi_quotation(Syntax))
    ).
