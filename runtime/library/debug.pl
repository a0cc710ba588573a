:- module(debug, [debug/1, nodebug/1, debugging/1, debugging/2, debug/3, assertion/1]).

:- meta_predicate assertion(0), debug(+, +, :).
:- dynamic topic/2.

%! debug(+Topic)
%! nodebug(+Topic)
%  Turns the messages of Topic on or off.
debug(Topic) :- switch(Topic, true).

nodebug(Topic) :- switch(Topic, false).

switch(Topic, On) :- retractall(topic(Topic, _)), asserta(topic(Topic, On)).

%! debugging(?Topic)
%! debugging(?Topic, ?On)
%  The messages of Topic are on, or On says whether they are.
debugging(Topic) :- ( ground(Topic) -> topic(Topic, On), !, On == true ; topic(Topic, true) ).

debugging(Topic, On) :- topic(Topic, On).

%! debug(+Topic, +Format, :Arguments)
%  Prints a line on standard error if Topic is on.
debug(Topic, Format, Arguments) :-
    (   debugging(Topic)
    ->  strip_module(Arguments, _, Plain),
        format(string(Text), Format, Plain),
        format(user_error, "% ~w~n", [Text])
    ;   true
    ).

%! assertion(:Goal)
%  Throws `assertion_error(Reason, Goal)` if Goal fails or throws an error. Binds nothing.
assertion(Goal) :-
    (   \+ \+ catch(Goal, error(Formal, Context), broken(error(Formal, Context), Goal))
    ->  true
    ;   broken(fail, Goal)
    ).

broken(Reason, Goal) :-
    strip_module(Goal, Module, Plain),
    throw(error(assertion_error(Reason, Module:Plain), _)).
