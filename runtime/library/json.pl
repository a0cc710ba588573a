:- module(json, [
    json_read/2, json_read/3, json_write/2, json_write/3, atom_json_term/3, is_json_term/1, is_json_term/2,
    json_read_dict/2, json_read_dict/3, json_write_dict/2, json_write_dict/3, atom_json_dict/3
]).

%! json_read_dict(+Stream, -Value)
%! json_read_dict(+Stream, -Value, +Options)
%  Reads one JSON value. An object becomes a dict, and a string a string.
json_read_dict(Stream, Value) :- '$json_read'(dict, Stream, Value, []).
json_read_dict(Stream, Value, Options) :- '$json_read'(dict, Stream, Value, Options).

%! json_write_dict(+Stream, +Value)
%! json_write_dict(+Stream, +Value, +Options)
%  Writes a value such as json_read_dict/2 reads. With `width(0)`, it goes on one line.
json_write_dict(Stream, Value) :- '$json_write'(dict, Stream, Value, []).
json_write_dict(Stream, Value, Options) :- '$json_write'(dict, Stream, Value, Options).

%! atom_json_dict(?Text, ?Value, +Options)
%  Reads Value from Text, or if that is unbound, writes it. The option `as(Type)` asks for a `string` or `codes`.
atom_json_dict(Text, Value, Options) :- '$json_text'(dict, Text, Value, Options).

%! json_read(+Stream, -Term)
%! json_read(+Stream, -Term, +Options)
%! json_write(+Stream, +Term)
%! json_write(+Stream, +Term, +Options)
%! atom_json_term(?Text, ?Term, +Options)
%  The same for classic terms: `json([Key=Value, ...])`, atoms for strings, and `@(true)`, `@(false)` and `@(null)`.
json_read(Stream, Term) :- '$json_read'(term, Stream, Term, []).
json_read(Stream, Term, Options) :- '$json_read'(term, Stream, Term, Options).
json_write(Stream, Term) :- '$json_write'(term, Stream, Term, []).
json_write(Stream, Term, Options) :- '$json_write'(term, Stream, Term, Options).
atom_json_term(Text, Term, Options) :- '$json_text'(term, Text, Term, Options).

%! is_json_term(@Term)
%! is_json_term(@Term, +Options)
%  Term is a classic term. The options `null`, `true` and `false` name its constants.
is_json_term(Term) :- is_json_term(Term, []).

is_json_term(Term, Options) :-
    option(null(Null), Options, @(null)),
    option(true(True), Options, @(true)),
    option(false(False), Options, @(false)),
    acyclic_term(Term),
    classic(Null-True-False, Term).

classic(Constants, Term) :-
    (   var(Term) -> fail
    ;   atomic(Term) -> true
    ;   Term = json(Pairs) -> is_list(Pairs), maplist(classic_pair(Constants), Pairs)
    ;   is_list(Term) -> maplist(classic(Constants), Term)
    ;   Constants = Null-True-False, ( Term == Null -> true ; Term == True -> true ; Term == False )
    ).

classic_pair(Constants, Pair) :-
    compound(Pair),
    ( ( Pair = (Key = Value) ; Pair = Key - Value ) -> true ; compound_name_arguments(Pair, Key, [Value]) ),
    atomic(Key),
    classic(Constants, Value).
