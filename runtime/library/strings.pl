:- module(strings, [string_lines/2]).

%! string_lines(?String, ?Lines)
%  String is Lines, each followed by a newline. When splitting, the last newline may be missing.
string_lines(String, Lines) :-
    (   var(String)
    ->  append(Lines, [""], Terminated),
        atomics_to_string(Terminated, "\n", String)
    ;   split_string(String, "\n", "\r", Parts),
        ( append(Full, [""], Parts) -> Lines = Full ; Lines = Parts )
    ).
