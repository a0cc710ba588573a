:- module(quintus, [
    abs/2, sqrt/2, pow/3, round/2, sign/2, floor/2, ceiling/2, log/2, sin/2, cos/2, tan/2, asin/2, acos/2, atan/2,
    atan2/3, log10/2, atom_char/2, midstring/3, midstring/4, midstring/5, midstring/6, simple/1, genarg/3, date/1,
    prolog_flag/2, skip_line/0, skip_line/1, raise_exception/1, on_exception/3, no_style_check/1, (mode)/1, compile/1,
    stream_position/3
]).

:- meta_predicate on_exception(?, 0, 0).

%! abs(+X, -Y)
%! sqrt(+X, -Y)
%! pow(+X, +Y, -Z)
%! round(+X, -Y)
%! sign(+X, -Y)
%! floor(+X, -Y)
%! ceiling(+X, -Y)
%! log(+X, -Y)
%! sin(+X, -Y)
%! cos(+X, -Y)
%! tan(+X, -Y)
%! asin(+X, -Y)
%! acos(+X, -Y)
%! atan(+X, -Y)
%! atan2(+Y, +X, -Z)
%! log10(+X, -Y)
%  The evaluables of these names, as predicates.
abs(X, Y) :- Y is abs(X).
sqrt(X, Y) :- Y is sqrt(X).
pow(X, Y, Z) :- Z is X ** Y.
round(X, Y) :- Y is round(X).
sign(X, Y) :- Y is sign(X).
floor(X, Y) :- Y is floor(X).
ceiling(X, Y) :- Y is ceiling(X).
log(X, Y) :- Y is log(X).
sin(X, Y) :- Y is sin(X).
cos(X, Y) :- Y is cos(X).
tan(X, Y) :- Y is tan(X).
asin(X, Y) :- Y is asin(X).
acos(X, Y) :- Y is acos(X).
atan(X, Y) :- Y is atan(X).
atan2(Y, X, Z) :- Z is atan2(Y, X).
log10(X, Y) :- Y is log10(X).

%! atom_char(?Char, ?Code)
%  An old name of char_code/2.
atom_char(Char, Code) :- char_code(Char, Code).

%! midstring(?ABC, ?B, ?AC)
%! midstring(?ABC, ?B, ?AC, ?LengthA)
%! midstring(?ABC, ?B, ?AC, ?LengthA, ?LengthB)
%! midstring(?ABC, ?B, ?AC, ?LengthA, ?LengthB, ?LengthC)
%  The atom ABC is A, B and C in a row, and AC is what is left without B.
midstring(ABC, B, AC) :- midstring(ABC, B, AC, _, _, _).
midstring(ABC, B, AC, LengthA) :- midstring(ABC, B, AC, LengthA, _, _).
midstring(ABC, B, AC, LengthA, LengthB) :- midstring(ABC, B, AC, LengthA, LengthB, _).
midstring(ABC, B, AC, LengthA, LengthB, LengthC) :-
    (   var(ABC)
    ->  sub_atom(AC, 0, LengthA, LengthC, A), sub_atom(AC, LengthA, _, 0, C),
        atom_length(B, LengthB), atomic_list_concat([A, B, C], ABC)
    ;   sub_atom(ABC, LengthA, LengthB, LengthC, B),
        sub_atom(ABC, 0, LengthA, _, A), sub_atom(ABC, _, LengthC, 0, C), atom_concat(A, C, AC)
    ).

%! simple(@Term)
%  Term is not a compound.
simple(Term) :- \+ compound(Term).

%! date(-Date)
%  Today, as `date(Year, Month, Day)`.
date(date(Year, Month, Day)) :- get_time(Now), stamp_date_time(Now, date(Year, Month, Day, _, _, _, _, _, _), local).

%! skip_line
%! skip_line(+Stream)
%  Reads past the next line end.
skip_line :- skip(0'\n).
skip_line(Stream) :- skip(Stream, 0'\n).

%! genarg(?Position, +Term, ?Argument)
%! prolog_flag(?Flag, ?Value)
%! raise_exception(+Ball)
%! on_exception(?Catcher, :Goal, :Recovery)
%  Old forms of arg/3, current_prolog_flag/2, throw/1 and catch/3.
genarg(Position, Term, Argument) :- arg(Position, Term, Argument).
prolog_flag(Flag, Value) :- current_prolog_flag(Flag, Value).
raise_exception(Ball) :- throw(Ball).
on_exception(Catcher, Goal, Recovery) :- catch(Goal, Catcher, Recovery).

:- meta_predicate compile(:).

%! no_style_check(+Check)
%! mode(+Heads)
%! compile(:Files)
%  Turns the warning `single_var` or `discontiguous` off, does nothing, and consults files.
no_style_check(Check) :- ( Check == single_var -> style_check(-singleton) ; style_check(-Check) ).
mode(_).
compile(Files) :- consult(Files).

%! stream_position(+Stream, -Old, +New)
%  Gets and sets a stream's position.
stream_position(Stream, Old, New) :- stream_property(Stream, position(Old)), set_stream_position(Stream, New).
