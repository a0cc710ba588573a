:- module('$format', [format/1, format/2, format/3]).

%! format(+Template)
%! format(+Template, +Arguments)
%! format(+Sink, +Template, +Arguments)
%  Writes Template with its `~` directives filled in, to a stream or to a sink such as `atom(A)`.
format(Template) :- format(Template, []).

format(Template, Arguments) :-
    '$format'(Template, Arguments, [], Goals),
    (   Goals == []
    ->  true
    ;   '$outputs'(Goals, Texts),
        '$format'(Template, Arguments, Texts, _)
    ).

format(Sink, Template, Arguments) :-
    '$format'(Sink, Template, Arguments, [], Goals),
    (   Goals == []
    ->  true
    ;   '$outputs'(Goals, Texts),
        '$format'(Sink, Template, Arguments, Texts, _)
    ).
