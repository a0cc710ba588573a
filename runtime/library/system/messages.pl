:- module('$messages', [
    print_message/2, print_message_lines/3, message_to_string/2, '$report_uncaught'/2, translate_message//1
]).

%! print_message(+Kind, +Message)
%  Reports Message on `user_error`, in the words of `prolog:message//1`, unless `message_hook/3` takes it.
print_message(Kind, Message) :- offer(Kind, Message, _).

offer(Kind, Message, IsShown) :-
    lines(Message, Lines),
    (   ( hook(user, message_hook, [Message, Kind, Lines]) ; is_quiet(Kind) )
    ->  IsShown = false
    ;   print_message_lines(user_error, kind(Kind), Lines),
        IsShown = true
    ).

% Predicate is what '$raised_in'/1 gave. `hornc test` looks at the global variable.
'$report_uncaught'(Message, Predicate) :-
    nb_setval('$has_uncaught', true),
    ( '$debugger'(raised(Calls)) -> true ; Calls = unknown ),
    offer(error, Message, IsShown),
    ( Predicate == [] -> true ; Calls = [_|_] -> true ; print_message(error, format("    while running ~q", [Predicate])) ),
    (   ( IsShown == false ; has_own_story(Message) )
    ->  true
    ;   Calls == unknown
    ->  ( '$debugging_advice'(Words) -> print_message_lines(user_error, kind(error), ['  ~s'-[Words]]) ; true )
    ;   backtrace(Calls, [nl|Lines], [])
    ->  print_message_lines(user_error, kind(error), Lines)
    ;   true
    ).

has_own_story(at(_, _, Message)) :- has_own_story(Message).
has_own_story(unhandled_exception(Ball)) :- nonvar(Ball), has_own_story(Ball).
has_own_story('$aborted').
has_own_story(error(_, Context)) :- subsumes_term(context(prolog_stack(_), _), Context).

backtrace([Call|Calls]) --> [nl, 'In:'-[]], calls([Call|Calls]).

calls([]) --> [].
calls([Call|Calls]) --> [nl, '  ~w'-[Call]], calls(Calls).

is_quiet(silent).
is_quiet(Kind) :-
    ( Kind == informational ; Kind == banner ),
    current_prolog_flag(Flag, silent),
    Flag == verbose.

%! print_message_lines(+Stream, +Prefix, +Lines)
%  Writes the lines of a message, each after Prefix, which is a template or `kind(Kind)`.
print_message_lines(Stream, Prefix, Lines) :-
    (   Prefix = kind(Kind) -> prefix(Kind, Template) ; Template = Prefix ),
    format(string(Start), Template, []),
    text(Lines, Start, Text),
    (   Lines == []
    ->  true
    ;   Lines = [at_same_line|_]
    ->  format(Stream, "~s", [Text])
    ;   ( Prefix = kind(_) -> format(Stream, "~N", []) ; true ),
        format(Stream, "~s~s", [Start, Text])
    ),
    (   ( Lines == [] ; last(Lines, flush) ) -> true ; nl(Stream) ),
    flush_output(Stream).

prefix(error, 'ERROR: ') :- !.
prefix(warning, 'Warning: ') :- !.
prefix(informational, '% ') :- !.
prefix(information, '% ') :- !.
prefix(debug(_), '% ') :- !.
prefix(_, '').

%! message_to_string(+Message, -String)
%  String holds the words of Message.
message_to_string(Message, String) :-
    lines(Message, Lines),
    text(Lines, "", String).

%! translate_message(+Message)//
%  The lines of Message, for print_message_lines/3.
translate_message(Message) --> inner(Message).

text(Lines, Start, Text) :-
    maplist(piece(Start), Lines, Pieces),
    atomic_list_concat(Pieces, Atom),
    atom_string(Atom, Text).

piece(Start, nl, Text) :- !, string_concat("\n", Start, Text).
piece(_, flush, "") :- !.
piece(_, at_same_line, "") :- !.
piece(_, Template-Arguments, Text) :- !, filled(Template, Arguments, Text).
piece(_, ansi(_, Template, Arguments), Text) :- !, filled(Template, Arguments, Text).
piece(_, url(Place), Text) :- !, filled('~w', [Place], Text).
piece(_, Template, Text) :- filled(Template, [], Text).

% A mistake in a message must not hide what it reports.
filled(Template, Arguments, Text) :-
    catch(format(string(Text), Template, Arguments), error(_, _), fail),
    !.
filled(Template, Arguments, Text) :-
    format(string(Text), "[bad message: ~q with ~q]", [Template, Arguments]).

lines(Message, Lines) :-
    (   nonvar(Message), hook(prolog, message, [Message, Lines, []])
    ->  true
    ;   nonvar(Message), message(Message, Lines, [])
    ->  true
    ;   unknown(Message, Lines, [])
    ).

hook(Module, Name, Arguments) :-
    Goal =.. [Name|Arguments],
    functor(Goal, Name, Arity),
    current_predicate(Module:Name/Arity),
    call(Module:Goal).

unknown(Message) --> ['Unknown message: '-[]], '$culprit'(Message).

message(format(Template, Arguments)) --> [Template-Arguments].
message(error(Formal, Context)) --> { nonvar(Formal) }, error(Formal, Context).
message('$aborted') --> ['Execution aborted'-[]].
message(time_limit_exceeded) --> ['Time limit exceeded'-[]].
message(unhandled_exception(Ball)) --> exception(Ball).
message(goal_failed(Goal, What)) --> ['Goal (~w) failed: '-[What]], '$culprit'(Goal).
message(at(File, Line, Message)) --> ['~w:~w: '-[File, Line]], inner(Message).

inner(Message, Lines, Tail) :- lines(Message, Own), append(Own, Tail, Lines).

exception(Ball, Lines, Tail) :-
    (   nonvar(Ball), ( hook(prolog, message, [Ball, Lines, Tail]) ; message(Ball, Lines, Tail) )
    ->  true
    ;   Lines = ['Unhandled exception: '-[]|Rest],
        '$culprit'(Ball, Rest, Tail)
    ).

error(Formal, Context) -->
    place(Context),
    formal(Formal),
    detail(Context),
    ( { subsumes_term(context(prolog_stack(_), _), Context), Context = context(prolog_stack(Calls), _), is_list(Calls) }, backtrace(Calls) -> [] ; [] ).

formal(Formal, Lines, Tail) :-
    (   hook(prolog, error_message, [Formal, Lines, Tail])
    ->  true
    ;   '$error_words'(Formal, Lines, Tail)
    ).

place(Context) --> { var(Context) }, !.
place(context(Source, _)) --> { subsumes_term(prolog_stack(_), Source) }, !.
place(context(Source, _)) -->
    { nonvar(Source), ( Source = system:Indicator -> true ; Indicator = Source ), ground(Indicator) },
    !,
    (   { Indicator = Name/Arity } -> ['~w/~w: '-[Name, Arity]] ; ['~q: '-[Indicator]] ).
place(file(File, Line, Column, _)) --> !, ['~w:~w:~w: '-[File, Line, Column]].
place(stream(_, Line, Column, _)) --> !, ['line ~w, column ~w: '-[Line, Column]].
place(_) --> [].

detail(Context) --> { var(Context) }, !.
detail(context(_, Words)) --> { atomic(Words), Words \== '' }, !, [' (~w)'-[Words]].
detail(string(Text, Offset)) -->
    { integer(Offset), atomic(Text), sub_string(Text, 0, Offset, _, Before), sub_string(Text, Offset, _, 0, After) },
    !,
    [nl, '~w <here> ~w'-[Before, After]].
detail(_) --> [].
