:- module(broadcast, [listen/2, listen/3, unlisten/1, unlisten/2, unlisten/3, listening/3, broadcast/1, broadcast_request/1]).

:- meta_predicate listen(+, 0), listen(+, +, 0), unlisten(+, +, :).
% listener(Template, Listener, Module:Goal)
:- dynamic listener/3.

%! listen(+Template, :Goal)
%! listen(+Listener, +Template, :Goal)
%  Has Goal called for each message that unifies with Template. Listener is by default Goal's module.
listen(Template, Goal) :- strip_module(Goal, Module, _), listen(Module, Template, Goal).

listen(Listener, Template, Goal) :-
    strip_module(Goal, Module, Plain),
    (   listener(T, L, G), listener(T, L, G) =@= listener(Template, Listener, Module:Plain) -> true
    ;   assertz(listener(Template, Listener, Module:Plain))
    ).

%! unlisten(+Listener)
%! unlisten(+Listener, +Template)
%! unlisten(+Listener, +Template, :Goal)
%  Removes the listeners that match.
unlisten(Listener) :- retractall(listener(_, Listener, _)).
unlisten(Listener, Template) :- retractall(listener(Template, Listener, _)).
unlisten(Listener, Template, Goal) :- strip_module(Goal, Module, Plain), retractall(listener(Template, Listener, Module:Plain)).

%! listening(?Listener, ?Template, ?Goal)
%  Enumerates the listeners.
listening(Listener, Template, Goal) :- listener(Template, Listener, Goal).

%! broadcast(+Message)
%  Calls each listener for all its answers, and succeeds.
broadcast(Message) :- forall(broadcast_request(Message), true).

%! broadcast_request(?Message)
%  Gives the answers of each listener in turn.
broadcast_request(Message) :- listener(Message, _, Goal), call(Goal).
