:- module(lazy_lists, [
    lazy_list/2, lazy_list/3, lazy_list_materialize/1, lazy_list_length/2, lazy_get_codes/4, lazy_read_terms/4,
    lazy_read_lines/4
]).

:- meta_predicate lazy_list(2, -), lazy_list(3, +, -), several(+, 1, +, -, ?).

%! lazy_list(:Next, -List)
%  List grows as it is needed, by `call(Next, Slice, Tail)`. A Tail of `[]` ends it. No slice is asked for twice.
lazy_list(Next, List) :- start(slices(Next), [], List).

%! lazy_list(:Next, +State, -List)
%  The same, by `call(Next, State0, State, Item)`, which fails at the end.
lazy_list(Next, State, List) :- start(items(Next), State, List).

start(Source, State, List) :- duplicate_term(slice(unread), Slice), put_attr(Lazy, lazy_lists, lazy(Source, State, Slice)), List = Lazy.

% A slice keeps what was read for it whatever backtracks, and in that the next slice.
attr_unify_hook(lazy(Source, State0, Slice), List) :-
    (   arg(1, Slice, unread)
    ->  once(next(Source, State0, NewState, New, NewTail)),
        '$keep_arg'(1, Slice, read(New, NewTail, NewState, slice(unread)))
    ;   true
    ),
    arg(1, Slice, read(Items, Tail, State, Following)),
    ( var(Tail) -> put_attr(Tail, lazy_lists, lazy(Source, State, Following)) ; true ),
    List = Items.

next(slices(Next), State, State, Items, Tail) :- call(Next, Items, Tail).
next(items(Next), State0, State, Items, Tail) :-
    ( call(Next, State0, State, Item) -> Items = [Item|Tail] ; Items = [], Tail = [] ).

attribute_goals(List) -->
    { get_attr(List, lazy_lists, lazy(Source, State, _)) },
    ( { Source = slices(Next) } -> [lazy_list(Next, List)] ; { Source = items(Next) }, [lazy_list(Next, State, List)] ).

%! lazy_list_materialize(?List)
%! lazy_list_length(+List, -Length)
%  Reads the whole of a lazy list.
lazy_list_materialize(List) :- lazy_list_length(List, _).

lazy_list_length(List, Length) :- count(List, List, 0, Length).

count(List, Whole, Count0, Count) :-
    '$skip_list'(Known, List, Tail),
    Count1 is Count0 + Known,
    (   Tail == [] -> Count = Count1
    ;   get_attr(Tail, lazy_lists, _) -> ( Tail = [] -> Count = Count1 ; Tail = [_|_], count(Tail, Whole, Count1, Count) )
    ;   type_error(list, Whole)
    ).

%! lazy_get_codes(+Stream, +Count, -Codes, ?Tail)
%! lazy_read_terms(+Stream, +Options, -Terms, ?Tail)
%! lazy_read_lines(+Stream, +Options, -Lines, ?Tail)
%  For lazy_list/2. The last two read `chunk(Count)` at a time, by default 10. A line is `as(string)`, `atom`,
%  `codes` or `chars`, and the other options are those of read_term/3.
lazy_get_codes(Stream, Count, Codes, Tail) :- several(Count, get_code(Stream), -1, Codes, Tail).

lazy_read_terms(Stream, Options, Terms, Tail) :-
    select_option(chunk(Count), Options, Others, 10),
    several(Count, term(Stream, Others), end_of_file, Terms, Tail).

lazy_read_lines(Stream, Options, Lines, Tail) :-
    option(chunk(Count), Options, 10),
    option(as(Type), Options, string),
    must_be(oneof([string, atom, codes, chars]), Type),
    several(Count, line(Stream, Type), -1, Lines, Tail).

term(Stream, Options, Term) :- copy_term(Options, Own), read_term(Stream, Term, Own).

line(Stream, Type, Line) :-
    read_line_to_string(Stream, Text),
    ( Text == end_of_file -> Line = -1 ; Sink =.. [Type, Line], format(Sink, "~s", [Text]) ).

several(Count, Read, End, Items, Tail) :-
    (   Count =< 0 -> Items = Tail
    ;   call(Read, Item), Item \== End -> Items = [Item|More], Left is Count - 1, several(Left, Read, End, More, Tail)
    ;   Items = [], Tail = []
    ).
