% Evaluates an expression with some flags changed.
under(Flags, Expression, Value) :-
    findall(Flag-Old, ( member(Flag-_, Flags), current_prolog_flag(Flag, Old) ), Before),
    setup_call_cleanup(set_flags(Flags), Value is Expression, set_flags(Before)).

set_flags(Flags) :- forall(member(Flag-Value, Flags), set_prolog_flag(Flag, Value)).

ieee(Expressions, Values) :-
    maplist(under([float_overflow-infinity, float_zero_div-infinity, float_undefined-nan]), Expressions, Values).

values(Expressions, Values) :- maplist(is, Values, Expressions).

rounded(Expression, Values) :-
    findall(V, ( member(Mode, [to_nearest, to_positive, to_negative, to_zero]), V is roundtoward(Expression, Mode) ), Values).
