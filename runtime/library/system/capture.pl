:- module('$capture', [with_output_to/2, '$outputs'/2]).

:- meta_predicate with_output_to(?, 0).

%! with_output_to(+Sink, :Goal)
%  Runs Goal once, and gives what it wrote as `atom(A)`, `string(S)`, `codes(Cs)` or `chars(Cs)`. Sink may be a stream.
with_output_to(Sink, Goal) :-
    nonvar(Sink),
    is_stream(Sink),
    !,
    current_output(Previous),
    setup_call_cleanup(set_output(Sink), first(Goal), set_output(Previous)).
with_output_to(Sink, Goal) :-
    setup_call_cleanup(
        '$begin_capture'(Sink, Stream, Previous),
        capture(Goal, Stream, Sink),
        '$end_capture'(Stream, Previous)).

first(Goal) :- call(Goal), !.

capture(Goal, Stream, Sink) :-
    call(Goal),
    !,
    '$captured'(Stream, Sink).

'$outputs'([], []).
'$outputs'([Goal|Goals], [Text|Texts]) :-
    home(Goal, Module),
    with_output_to(string(Text), Module:Goal),
    '$outputs'(Goals, Texts).

% format/2,3 are not told the caller's module, which would cost every call.
home(Goal, Module) :-
    (   callable(Goal), Goal \= _:_, \+ predicate_property(user:Goal, defined),
        findall(Each, ( current_predicate(_, Each:Goal), \+ predicate_property(Each:Goal, imported_from(_)) ), [Only])
    ->  Module = Only
    ;   Module = user
    ).
