:- module('$capture', [with_output_to/2, '$outputs'/2]).

:- meta_predicate with_output_to(?, 0).

%! with_output_to(+Sink, :Goal)
%  Runs Goal once, and gives what it wrote as `atom(A)`, `string(S)`, `codes(Cs)` or `chars(Cs)`.
with_output_to(Sink, Goal) :-
    setup_call_cleanup(
        '$begin_capture'(Sink, Stream, Previous),
        capture(Goal, Stream, Sink),
        '$end_capture'(Stream, Previous)).

capture(Goal, Stream, Sink) :-
    call(Goal),
    !,
    '$captured'(Stream, Sink).

'$outputs'([], []).
'$outputs'([Goal|Goals], [Text|Texts]) :-
    with_output_to(string(Text), user:Goal),
    '$outputs'(Goals, Texts).
