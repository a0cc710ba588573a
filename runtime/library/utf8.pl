:- module(utf8, [utf8_codes//1]).

%! utf8_codes(?Codes)//
%  The bytes are Codes in UTF-8.
utf8_codes(Codes, Bytes, Rest) :-
    (   is_list(Codes), ground(Codes)
    ->  string_codes(Text, Codes),
        string_bytes(Text, Own, utf8),
        append(Own, Rest, Bytes)
    ;   decoded(Codes, Bytes, Rest)
    ).

decoded([Code|Codes]) --> [Lead], { lead(Lead, Bits, Count) }, following(Count, Bits, Code), !, decoded(Codes).
decoded([]) --> [].

lead(Byte, Bits, Count) :-
    (   Byte < 0x80 -> Count = 0, Bits = Byte
    ;   Byte >= 0xC0,
        Count is 6 - msb(Byte xor 0xFF),
        Bits is Byte /\ (0x3F >> Count)
    ).

following(0, Code, Code) --> !.
following(Count, Bits0, Code) -->
    [Byte],
    { Byte >> 6 =:= 2, Bits is Bits0 << 6 \/ (Byte /\ 0x3F), Left is Count - 1 },
    following(Left, Bits, Code).
