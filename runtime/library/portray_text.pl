:- module(portray_text, [portray_text/1]).

%! portray_text(+Boolean)
%  Whether print/1 shows a list of three or more ASCII codes as text. It adds a clause to `portray/1`.
portray_text(IsOn) :-
    must_be(boolean, IsOn),
    Hook = ( portray(Term) :- portray_text:as_text(Term) ),
    ( predicate_property(user:portray(_), dynamic), retract(user:Hook) -> true ; true ),
    ( IsOn == true -> assertz(user:Hook) ; true ).

as_text(Term) :-
    \+ cyclic_term(Term),
    text_prefix(Term, Codes, Tail),
    length(Codes, Length),
    Length >= 3,
    (   Length > 30
    ->  length(Start, 25), append(Start, _, Codes),
        length(End, 5), once(append(_, End, Codes)),
        append([Start, `...`, End], Shown)
    ;   Shown = Codes
    ),
    put_char('`'),
    maplist(put_escaped, Shown),
    ( Tail == [] -> true ; write('|_') ),
    put_char('`').

text_prefix(Term, Codes, Tail) :-
    (   ( var(Term) ; Term == [] ) -> Codes = [], Tail = Term
    ;   Term = [Code|Rest],
        integer(Code),
        ( between(32, 126, Code) -> true ; escape(Code, _) -> true ),
        Codes = [Code|More],
        text_prefix(Rest, More, Tail)
    ).

put_escaped(Code) :- ( escape(Code, Letter) -> put_char(\), put_char(Letter) ; put_code(Code) ).

escape(0'\n, n).
escape(0'\r, r).
escape(0'\t, t).
escape(0'\\, \).
escape(0'`, '`').
