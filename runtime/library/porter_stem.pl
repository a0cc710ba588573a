:- module(porter_stem, [tokenize_atom/2, porter_stem/2, unaccent_atom/2, atom_to_stem_list/2]).

%! tokenize_atom(+Text, -Tokens)
%  Splits Text into words, numbers and single marks, and drops its white space.
tokenize_atom(Text, Tokens) :- atom_codes(Text, Codes), phrase(tokens(Found), Codes), Tokens = Found.

tokens(Tokens) --> blanks, ( token(Token) -> { Tokens = [Token|Rest] }, tokens(Rest) ; { Tokens = [] } ).

token(Number) --> \+ "+", number(Number).
token(Word) -->
    [First],
    ( { is_in_word(First) } -> rest_of_word(Rest) ; { Rest = [] } ),
    { atom_codes(Word, [First|Rest]) }.

rest_of_word(Codes) --> ( [Code], { is_in_word(Code) } -> { Codes = [Code|Rest] }, rest_of_word(Rest) ; { Codes = [] } ).

is_in_word(Code) :- Code \== 0'_, code_type(Code, alnum).

%! unaccent_atom(+Text, -Atom)
%  Atom is Text with plain letters for the accented ones of Latin-1.
unaccent_atom(Text, Atom) :- atom_chars(Text, Chars), maplist(unaccented, Chars, Plain), atomic_list_concat(Plain, Atom).

unaccented(Char, Plain) :-
    (   Char @> '~', downcase_atom(Char, Lower),
        member(Accented-Found, [àáâãäå-a, æ-ae, ç-c, èéêë-e, ìíîï-i, ñ-n, òóôõöø-o, ùúûü-u, ýÿ-y, ß-ss]),
        sub_atom(Accented, _, _, _, Lower)
    ->  ( Lower == Char -> Plain = Found ; upcase_atom(Found, Plain) )
    ;   Plain = Char
    ).

%! atom_to_stem_list(+Text, -Stems)
%  Stems has the numbers of Text, and the stems of its words.
atom_to_stem_list(Text, Stems) :- tokenize_atom(Text, Tokens), convlist(token_stem, Tokens, Stems).

token_stem(Token, Stem) :-
    ( number(Token) -> Stem = Token ; atom_codes(Token, [First|_]), is_in_word(First), porter_stem(Token, Stem) ).

%! porter_stem(+Word, -Stem)
%  Stem is an English word in lower case and without its endings, by Porter's "An algorithm for suffix stripping".
porter_stem(Word, Stem) :-
    unaccent_atom(Word, Plain),
    downcase_atom(Plain, Lower),
    ( atom_length(Lower, Length), Length > 2 -> foldl(step, [plural, participle, y, double, single, last, e, l], Lower, Stem) ; Stem = Lower ).

% The first ending that a word has decides.
step(Step, Word, New) :-
    (   endings(Step, Endings), member(Ending-Replacement, Endings), atom_concat(Stem, Ending, Word)
    ->  ( shape(Stem, Shape), allows(Step, Ending, Stem, Shape) -> replaced(Replacement, Stem, Shape, New) ; New = Word )
    ;   New = Word
    ).

endings(plural, [sses-ss, ies-i, ss-ss, s-'']).
endings(participle, [eed-ee, ed-mended, ing-mended]).
endings(y, [y-i]).
endings(double, [ational-ate, tional-tion, enci-ence, anci-ance, izer-ize, bli-ble, alli-al, entli-ent, eli-e, ousli-ous,
                 ization-ize, ation-ate, ator-ate, alism-al, iveness-ive, fulness-ful, ousness-ous, aliti-al, iviti-ive,
                 biliti-ble, logi-log]).
endings(single, [icate-ic, ative-'', alize-al, iciti-ic, ical-ic, ful-'', ness-'']).
endings(last, [al-'', ance-'', ence-'', er-'', ic-'', able-'', ible-'', ant-'', ement-'', ment-'', ent-'', ion-'', ou-'',
               ism-'', ate-'', iti-'', ous-'', ive-'', ize-'']).
endings(e, [e-'']).
endings(l, [l-'']).

allows(Step, Ending, Stem, Shape) :-
    measure(Shape, Measure),
    (   Step == plural -> true
    ;   ( Step == y ; Step == participle, Ending \== eed ) -> sub_atom(Shape, _, _, _, v)
    ;   Step == last -> Measure > 1, ( Ending == ion -> ends_in(Stem, [s, t]) ; true )
    ;   Step == e -> ( Measure > 1 ; Measure =:= 1, \+ ends_short(Stem, Shape) )
    ;   Step == l -> Measure > 1, ends_in(Stem, [l])
    ;   Measure > 0
    ).

replaced(Replacement, Stem, Shape, New) :-
    (   Replacement \== mended -> atom_concat(Stem, Replacement, New)
    ;   ends_in(Stem, [at, bl, iz]) -> atom_concat(Stem, e, New)
    ;   ends_in(Shape, [cc]), sub_atom(Stem, _, 1, 0, Last), sub_atom(Stem, _, 1, 1, Last)
    ->  ( ends_in(Stem, [l, s, z]) -> New = Stem ; atom_concat(New, Last, Stem) )
    ;   measure(Shape, 1), ends_short(Stem, Shape) -> atom_concat(Stem, e, New)
    ;   New = Stem
    ).

% Shape has a `v` for each vowel and a `c` for each consonant.
shape(Stem, Shape) :- atom_chars(Stem, Chars), foldl(sound, Chars, Sounds, v, _), atomic_list_concat(Sounds, Shape).

sound(Char, Sound, Before, Sound) :- ( ( memberchk(Char, [a, e, i, o, u]) ; Char-Before == y-c ) -> Sound = v ; Sound = c ).

measure(Shape, Measure) :- aggregate_all(count, sub_atom(Shape, _, _, _, vc), Measure).

ends_short(Stem, Shape) :- ends_in(Shape, [cvc]), \+ ends_in(Stem, [w, x, y]).

ends_in(Word, Endings) :- member(Ending, Endings), atom_concat(_, Ending, Word), !.
