:- module('$edinburgh', [
    see/1, seeing/1, seen/0, tell/1, append/1, telling/1, told/0, get0/1, get0/2, get/1, get/2, put/1, put/2,
    skip/1, skip/2, ttyflush/0, display/1, display/2, unknown/2
]).

% redirected(Direction, Name, Stream, Previous): see/1 or tell/1 left Previous for Stream.
:- dynamic redirected/4.

%! see(+Source)
%! seeing(-Stream)
%! seen
%  Makes a file, a stream or `user` the current input; gives it; closes it and goes back to the one before.
see(Source) :-
    current_input(Previous),
    redirect(input, Source, read, Previous, Stream),
    set_input(Stream).

seeing(Source) :-
    current_input(Stream),
    (   stream_property(Stream, alias(user_input)) -> Source = user ; Source = Stream ).

seen :-
    current_input(Stream),
    finish(input, Stream, user_input, Previous),
    set_input(Previous).

%! tell(+Sink)
%! append(+Sink)
%! telling(-Stream)
%! told
%  As see/1, seeing/1 and seen/0, for the current output. append/1 keeps what the file holds.
tell(Sink) :- tell(Sink, write).

append(Sink) :- tell(Sink, append).

tell(Sink, Mode) :-
    current_output(Previous),
    redirect(output, Sink, Mode, Previous, Stream),
    set_output(Stream).

telling(Sink) :-
    current_output(Stream),
    (   stream_property(Stream, alias(user_output)) -> Sink = user ; Sink = Stream ).

told :-
    current_output(Stream),
    finish(output, Stream, user_output, Previous),
    set_output(Previous).

redirect(Direction, Name, Mode, Previous, Stream) :-
    (   Name == user
    ->  atom_concat(user_, Direction, Stream)
    ;   is_stream(Name)
    ->  Stream = Name
    ;   nonvar(Name), redirected(Direction, Name, Stream, _), is_stream(Stream)
    ->  true
    ;   open(Name, Mode, Stream),
        asserta(redirected(Direction, Name, Stream, Previous))
    ).

finish(Direction, Stream, Default, Previous) :-
    (   retract(redirected(Direction, _, Stream, Before)), is_stream(Before)
    ->  Previous = Before
    ;   Previous = Default
    ),
    close(Stream).

%! get0(-Code)
%! get0(+Stream, -Code)
%! put(+Code)
%! put(+Stream, +Code)
%  Old names of get_code/1,2 and put_code/1,2.
get0(Code) :- get_code(Code).
get0(Stream, Code) :- get_code(Stream, Code).
put(Code) :- put_code(Code).
put(Stream, Code) :- put_code(Stream, Code).

%! get(-Code)
%! get(+Stream, -Code)
%  Reads the next character code that is not blank.
get(Code) :- current_input(Stream), get(Stream, Code).

get(Stream, Code) :-
    get_code(Stream, Next),
    (   Next >= 0, Next =< 32 -> get(Stream, Code) ; Code = Next ).

%! skip(+Character)
%! skip(+Stream, +Character)
%  Reads up to and with Character, or to the end.
skip(Character) :- current_input(Stream), skip(Stream, Character).

skip(Stream, Character) :-
    (   integer(Character) -> Code = Character ; char_code(Character, Code) ),
    repeat,
    get_code(Stream, Next),
    (   Next =:= Code ; Next =:= -1 ),
    !.

%! ttyflush
%  Flushes `user_output`.
ttyflush :- flush_output(user_output).

%! display(@Term)
%  Writes Term to `user_output`, without operators.
display(Term) :- write_term(user_output, Term, [quoted(true), ignore_ops(true)]).

%! display(+Stream, @Term)
%  As display/1, to a stream.
display(Stream, Term) :- with_output_to(string(Text), display(Term)), write(Stream, Text).

%! unknown(-Old, +New)
%  Gets and sets the flag `unknown`, whose value `error` is here `trace`.
unknown(Old, New) :-
    current_prolog_flag(unknown, Value),
    ( Value == error -> Old = trace ; Old = Value ),
    ( New == trace -> set_prolog_flag(unknown, error) ; set_prolog_flag(unknown, New) ).
