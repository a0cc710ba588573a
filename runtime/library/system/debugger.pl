:- module('$debugger', [
    trace/0, notrace/0, tracing/0, notrace/1, debug/0, nodebug/0, debugging/0, spy/1, nospy/1, nospyall/0, leash/1, visible/1,
    '$at'/2, '$redo'/0
]).

:- meta_predicate notrace(0), spy(:), nospy(:), '$at'(+, 0).

% The marks of a body that goes on after debug mode has ended.
'$at'(_, Goal) :- call(Goal).

'$redo'.

%! trace
%! notrace
%! tracing
%  Starts the tracer, stops it, or tells whether it is on. A compiled program has none, and `trace` says so.
trace :- needing(trace).

notrace :- ignore('$debugger'(notrace)).

tracing :- '$debugger'(tracing).

needing(Command) :-
    (   '$debugger'(Command)
    ->  true
    ;   print_message(warning, format("There is no tracer here: use `hornc run --debug`, or `Options::debug` in Rust", []))
    ).

%! notrace(:Goal)
%  Calls Goal once, and shows none of its ports.
notrace(Goal) :-
    (   '$debugger'(hush(Old, 1))
    ->  call_cleanup(once(Goal), '$debugger'(hush(_, Old)))
    ;   call(Goal), !
    ).

%! debug
%! nodebug
%! debugging
%  Starts debug mode, in which errors have backtraces and spy points work; ends it; or says how things stand.
debug :- ignore('$debugger'(debug)).

nodebug :- ignore('$debugger'(nodebug)).

debugging :-
    ( '$debugger'(stays_debugging) -> State = on ; State = off ),
    print_message(informational, format("Debug mode is ~w", [State])),
    forall(( '$debugger'(spied(Points)), member(Point, Points) ), say('Spy point on', Point)).

say(Words, Point) :- print_message(informational, format("~w ~q", [Words, Point])).

%! spy(:Predicates)
%! nospy(:Predicates)
%! nospyall
%  Has the tracer start at each port of `Name`, `Name/Arity`, `Name//Arity` or a list of those, or no longer.
spy(Predicates) :-
    (   '$debugger'(debug)
    ->  forall(named(Predicates, Name/Arity), ( '$debugger'(spy(Name, Arity)), say('Spy point on', Name/Arity) ))
    ;   needing(debug)
    ).

nospy(Predicates) :- forall(named(Predicates, Point), remove(Point)).

nospyall :- forall(( '$debugger'(spied(Points)), member(Point, Points) ), remove(Point)).

remove(Name/Arity) :-
    (   '$debugger'(spied(Points)), memberchk(Name/Arity, Points)
    ->  '$debugger'(nospy(Name, Arity)),
        say('Spy point removed from', Name/Arity)
    ;   true
    ).

named(Qualified, Point) :-
    strip_module(Qualified, Module, Given),
    must_be(nonvar, Given),
    (   is_list(Given) -> member(One, Given), named(Module:One, Point)
    ;   Given = Name/Arity -> must_be(atom, Name), must_be(nonneg, Arity), Point = Given
    ;   Given = Name//Fewer -> must_be(nonneg, Fewer), Arity is Fewer + 2, named(Name/Arity, Point)
    ;   must_be(callable, Given), compound(Given) -> functor(Given, Name, Arity), Point = Name/Arity
    ;   setof(Arity, defined(Module, Given, Arity), Arities) -> member(Arity, Arities), Point = Given/Arity
    ;   print_message(warning, format("No predicate is called ~q", [Given])), fail
    ).

defined(_, Name, Arity) :- current_predicate(_:Name/Arity).
defined(Module, Name, Arity) :- between(0, 9, Arity), functor(Head, Name, Arity), predicate_property(Module:Head, defined).

%! leash(+Ports)
%! visible(+Ports)
%  Says at which ports the tracer stops, or which it shows: `+Port`, `-Port`, `?(Port)` or a list of those.
%  A port is `call`, `exit`, `redo`, `fail` or `exception`, or one of the sets `all`, `full`, `tight`, `half` and `loose`.
leash(Ports) :- change(Ports, leash).

visible(Ports) :- change(Ports, visible).

change(Ports, Setting) :-
    must_be(nonvar, Ports),
    (   is_list(Ports)
    ->  forall(member(One, Ports), change(One, Setting))
    ;   ( Ports =.. [Sign, Name], memberchk(Sign, [+, -, ?]) -> true ; Sign = (=), Name = Ports ),
        must_be(atom, Name),
        ( bits(Name, Bits) -> true ; domain_error(port, Name) ),
        Read =.. [Setting, Old, Old],
        Write =.. [Setting, _, New],
        ( '$debugger'(Read) -> changed(Sign, Old, Bits, New), '$debugger'(Write) ; true )
    ).

changed(+, Old, Bits, New) :- New is Old \/ Bits.
changed(-, Old, Bits, New) :- New is Old /\ \Bits.
changed(?, Old, Bits, Old) :- Old /\ Bits =:= Bits.
changed(=, _, Bits, Bits).

bits(call, 1).
bits(exit, 2).
bits(redo, 4).
bits(fail, 8).
bits(exception, 16).
bits(all, 31).
bits(full, 31).
bits(tight, 29).
bits(half, 5).
bits(loose, 1).
bits(none, 0).
bits(off, 0).
bits(unify, 0).
bits(cut, 0).
