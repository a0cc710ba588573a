:- module(debug, [debug/1, nodebug/1, debugging/1, debugging/2, debug/3, list_debug_topics/0, assertion/1]).

:- meta_predicate assertion(0), debug(+, +, :).
% topic(Topic, On, Stream)
:- dynamic topic/3.

%! debug(+Topic)
%! nodebug(+Topic)
%  Turns the messages of Topic on or off. `debug(Topic > Stream)` sends them to a stream.
debug(Topic) :- switch(Topic, true).

nodebug(Topic) :- switch(Topic, false).

switch(Spec, On) :-
    ( nonvar(Spec), Spec = (Topic > Stream) -> true ; Topic = Spec, Stream = user_error ),
    retractall(topic(Topic, _, _)),
    asserta(topic(Topic, On, Stream)).

%! debugging(?Topic)
%! debugging(?Topic, ?On)
%  The messages of Topic are on, or On says whether they are.
debugging(Topic) :- ( ground(Topic) -> topic(Topic, On, _), !, On == true ; topic(Topic, true, _) ).

debugging(Topic, On) :- topic(Topic, On, _).

%! debug(+Topic, +Format, :Arguments)
%  Prints a line on standard error if Topic is on.
debug(Topic, Format, Arguments) :-
    (   debugging(Topic), topic(Topic, true, Stream)
    ->  strip_module(Arguments, _, Plain),
        format(string(Text), Format, Plain),
        format(Stream, "% ~w~n", [Text])
    ;   true
    ).

%! list_debug_topics
%  Prints each topic that has been turned on or off, on standard error.
list_debug_topics :- forall(topic(Topic, On, _), format(user_error, "% ~p~t~30| ~w~n", [Topic, On])).

%! assertion(:Goal)
%  Throws `assertion_error(Reason, Goal)` if Goal fails or throws an error. Binds nothing. In a unit test, it
%  fails the test and goes on.
assertion(Goal) :-
    (   \+ \+ catch(Goal, error(Formal, Context), broken(error(Formal, Context), Goal))
    ->  true
    ;   broken(fail, Goal)
    ).

broken(Reason, Goal) :-
    strip_module(Goal, Module, Plain),
    (   nb_current('$failed_assertions', Earlier), is_list(Earlier), length(Earlier, Count), Count < 10
    ->  ( Reason == fail -> Shown = Plain ; Shown = raises(Plain, Reason) ),
        nb_setval('$failed_assertions', [Shown|Earlier])
    ;   throw(error(assertion_error(Reason, Module:Plain), _))
    ).
