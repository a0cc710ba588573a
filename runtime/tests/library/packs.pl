:- use_module(library(reif)).
:- use_module(library(settings)).

:- setting(port, integer, 80 + 1, "The port").
:- setting(name, atom, a + b, "A name").
:- setting(other:items, list(atom), [a], "Some items").

:- multifile error:has_type/2.
error:has_type(even, N) :- integer(N), N mod 2 =:= 0.

:- dynamic asked/1.
counter(N, M, N) :- N < 3, M is N + 1, assertz(asked(N)).

emit(From, To) :- forall(between(From, To, N), send_signal(N)).

in_memory(Text, File) :- new_memory_file(File), open_memory_file(File, write, Out), write(Out, Text), close(Out).
