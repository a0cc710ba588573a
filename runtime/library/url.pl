:- module(url, [
    parse_url/2, parse_url/3, global_url/3, is_absolute_url/1, http_location/2, parse_url_search/2, www_form_encode/2,
    file_name_to_url/2, url_iri/2
]).

%! parse_url(?URL, ?Parts)
%! parse_url(?URL, +Base, ?Parts)
%  Parts has those of `protocol/1`, `user/1`, `host/1`, `port/1`, `path/1`, `search/1` and `fragment/1` that URL has,
%  decoded. A search is a list of `Name=Value`. URL may be relative to Base, which is a URL or its parts.
parse_url(URL, Parts) :-
    (   nonvar(URL) -> atom_codes(URL, Codes), once(phrase(url(Found), Codes)), Parts = Found
    ;   must_be(list, Parts), phrase(whole(Parts), Codes), atom_codes(URL, Codes)
    ).

parse_url(URL, Base, Parts) :-
    ( is_list(Base) -> BaseParts = Base ; parse_url(Base, BaseParts) ),
    (   var(URL) -> resolved(Parts, BaseParts, All), parse_url(URL, All)
    ;   is_absolute_url(URL) -> parse_url(URL, Parts)
    ;   atom_codes(URL, Codes),
        once(phrase(( "//", authority(Own, Rest), location('/', Rest) ; location('', Own) ), Codes)),
        resolved(Own, BaseParts, Parts)
    ).

resolved(Own, Base, Parts) :-
    ( memberchk(host(_), Own) -> Kept = [protocol(_)] ; Kept = [protocol(_), user(_), host(_), port(_)] ),
    findall(Part, ( member(Part, Kept), \+ memberchk(Part, Own), memberchk(Part, Base) ), Inherited),
    (   select(path(Relative), Own, path(Path), Rest), \+ sub_atom(Relative, 0, _, _, /)
    ->  option(path(BasePath), Base, /),
        atomic_list_concat(Steps, /, BasePath),
        reverse(Steps, [_|Folders]),
        atomic_list_concat(More, /, Relative),
        follow(More, Folders, Reversed),
        reverse(Reversed, All),
        atomic_list_concat(All, /, Path)
    ;   Rest = Own
    ),
    append(Inherited, Rest, Parts).

follow([], Steps, Steps).
follow([Step|More], Steps0, Steps) :-
    (   Step == '..', Steps0 = [_, Parent|Above] -> Steps1 = [Parent|Above]
    ;   memberchk(Step, ['.', '..']) -> Steps1 = Steps0
    ;   Steps1 = [Step|Steps0]
    ),
    ( More == [], memberchk(Step, ['.', '..']) -> Steps = [''|Steps1] ; follow(More, Steps1, Steps) ).

%! global_url(+URL, +Base, -Global)
%  Global is URL, which may be relative to Base, in full.
global_url(URL, Base, Global) :-
    (   is_absolute_url(URL) -> Global = URL
    ;   sub_atom(URL, 0, _, _, #) -> atomic_list_concat([Page|_], #, Base), atom_concat(Page, URL, Global)
    ;   parse_url(URL, Base, Parts), parse_url(Found, Parts), Global = Found
    ).

%! is_absolute_url(+URL)
%  URL starts with a protocol.
is_absolute_url(URL) :- atom_codes(URL, Codes), phrase(protocol(_), Codes, _).

%! http_location(?Parts, ?Location)
%! parse_url_search(?Codes, ?Fields)
%  The same as parse_url/2, for what follows the host, and for what follows the `?`.
http_location(Parts, Location) :-
    (   nonvar(Parts) -> phrase(local(Parts), Codes), atom_codes(Location, Codes)
    ;   codes(Location, Codes), once(phrase(location(/, Parts), Codes))
    ).

parse_url_search(Text, Fields) :-
    ( nonvar(Text) -> codes(Text, Codes), once(phrase(fields(Fields), Codes)) ; phrase(search(Fields), Text) ).

codes(Text, Codes) :- text_to_string(Text, String), string_codes(String, Codes).

%! www_form_encode(?Value, ?Encoded)
%! url_iri(?URL, ?IRI)
%! file_name_to_url(?File, ?URL)
%  Convert to and from percent escapes of UTF-8, and between a file's name and `file://` with its full path.
www_form_encode(Value, Encoded) :-
    (   nonvar(Value)
    ->  atomic_list_concat(Lines, '\n', Value),
        maplist(escaped_atom(``), Lines, Escaped),
        atomic_list_concat(Escaped, '%0D%0A', Encoded)
    ;   atom_codes(Encoded, Codes),
        decoded(Codes, 0' , Text),
        atomic_list_concat(Lines, '\r\n', Text),
        atomic_list_concat(Lines, '\n', Value)
    ).

url_iri(URL, IRI) :-
    ( nonvar(URL) -> atom_codes(URL, Codes), decoded(Codes, 0'+, IRI) ; escaped_atom(`/:?#&=@+;,!$'()*[]`, IRI, URL) ).

file_name_to_url(File, URL) :-
    ( nonvar(File) -> absolute_file_name(File, Path), atom_concat('file://', Path, URL) ; atom_concat('file://', File, URL) ).

% Reading.

url([protocol(Protocol)|Parts]) -->
    protocol(Protocol),
    (   "//" -> ( { Protocol == file } -> location('', Parts) ; authority(Parts, Rest), location(/, Rest) )
    ;   \+ ( digits([_|_]), ( "/" ; eos ) ), location('', Parts)
    ).
url([protocol(http)|Parts]) --> authority(Parts, Rest), location(/, Rest).

protocol(Protocol) -->
    string_without(`:`, [First|Rest]), ":",
    {   First < 128, code_type(First, alpha),
        forall(member(Code, Rest), ( is_plain(Code) ; Code == 0'+ )),
        atom_codes(Written, [First|Rest]),
        downcase_atom(Written, Protocol)
    }.

authority(Parts, Rest) -->
    ( part(`@/?#`, User), "@" -> { Parts = [user(User), host(Host)|More] } ; { Parts = [host(Host)|More] } ),
    ( "[" -> part(`]`, Host), "]" ; part(`:/?#`, Host) ),
    { Host \== '' },
    ( ":" -> digits(Digits), { Digits == [] -> More = Rest ; number_codes(Port, Digits), More = [port(Port)|Rest] } ; { More = Rest } ),
    \+ ( [Next], { \+ memberchk(Next, `/?#`) } ).

% Empty is the path that stands for none.
location(Empty, [path(Path)|Parts]) -->
    part(`?#`, Written),
    { Written == '' -> Path = Empty ; Path = Written },
    ( "?" -> fields(Fields), { Parts = [search(Fields)|More] } ; { Parts = More } ),
    ( "#" -> part(``, Fragment), { More = [fragment(Fragment)] } ; { More = [] } ).

fields([Field|Fields]) -->
    form_part(`=&;#`, Name),
    ( "=" -> form_part(`&;#`, Value), { Field = (Name = Value) } ; { Field = Name } ),
    ( ( "&" ; ";" ) -> fields(Fields) ; { Fields = [] } ).

part(Ends, Text) --> string_without([0' |Ends], Codes), { decoded(Codes, 0'+, Text) }.
form_part(Ends, Text) --> string_without([0' |Ends], Codes), { decoded(Codes, 0' , Text) }.

% Plus is what a `+` stands for. Escapes that are not UTF-8 are taken for Latin-1.
decoded(Codes, Plus, Text) :- phrase(unescaped(Plus, Plain), Codes), atom_codes(Text, Plain).

unescaped(Plus, Codes) -->
    (   bytes([Byte|Bytes])
    ->  { ( phrase(utf8_codes(Run), [Byte|Bytes]) -> true ; Run = [Byte|Bytes] ), append(Run, More, Codes) },
        unescaped(Plus, More)
    ;   [Code] -> { Code == 0'+ -> Codes = [Plus|More] ; Codes = [Code|More] }, unescaped(Plus, More)
    ;   { Codes = [] }
    ).

bytes(Bytes) --> ( "%", xdigit(High), xdigit(Low) -> { Byte is High * 16 + Low, Bytes = [Byte|More] }, bytes(More) ; { Bytes = [] } ).

% Writing.

whole(Parts) -->
    ( { memberchk(protocol(Protocol), Parts) } -> escaped(`+`, Protocol), ":" ; [] ),
    (   { memberchk(host(Host), Parts) }
    ->  "//",
        ( { memberchk(user(User), Parts) } -> escaped(`:`, User), "@" ; [] ),
        ( { sub_atom(Host, _, _, _, :) } -> "[", escaped(`:`, Host), "]" ; escaped(``, Host) ),
        ( { memberchk(port(Port), Parts), \+ memberchk(Protocol-Port, [http-80, https-443]) } -> ":", escaped(``, Port) ; [] ),
        ( { memberchk(path(Path), Parts), \+ sub_atom(Path, 0, _, _, /) } -> "/" ; [] )
    ;   { Protocol == file } -> "//"
    ;   []
    ),
    local(Parts).

local(Parts) -->
    ( { memberchk(path(Path), Parts) } -> escaped(`/:@+`, Path) ; [] ),
    ( { memberchk(search([Field|Fields]), Parts) } -> "?", search([Field|Fields]) ; [] ),
    ( { memberchk(fragment(Fragment), Parts) } -> "#", escaped(`/`, Fragment) ; [] ).

search([]) --> [].
search([Field|Fields]) -->
    (   { Field = (Name = Value) ; Field = Name-Value ; Field =.. [Name, Value] } -> escaped(``, Name), "=", escaped(``, Value)
    ;   escaped(``, Field)
    ),
    ( { Fields == [] } -> [] ; "&", search(Fields) ).

% Kept has the punctuation that needs no escape here.
escaped(Kept, Text) --> { format(codes(Codes), "~w", [Text]), once(phrase(utf8_codes(Codes), Bytes)) }, foldl(byte(Kept), Bytes).

escaped_atom(Kept, Text, Escaped) :- phrase(escaped(Kept, Text), Codes), atom_codes(Escaped, Codes).

byte(Kept, Byte, Codes, Rest) :-
    ( ( is_plain(Byte) ; memberchk(Byte, Kept) ) -> Codes = [Byte|Rest] ; format(codes(Codes, Rest), "%~|~`0t~16r~2+", [Byte]) ).

is_plain(Code) :- Code < 128, ( code_type(Code, alnum) -> true ; memberchk(Code, `-._~`) ).
