% Runs Goal on a stream that reads Text.
from(Text, Stream, Goal) :- setup_call_cleanup(open_string(Text, Stream), once(Goal), close(Stream)).

% Runs Goal on the name of a file that holds Bytes.
saved(Bytes, File, Goal) :-
    tmp_file(reading, File),
    setup_call_cleanup(open(File, write, Out, [type(binary)]), maplist(put_byte(Out), Bytes), close(Out)),
    setup_call_cleanup(true, once(Goal), delete_file(File)).

bytes(File, Bytes) :- read_file_to_codes(File, Bytes, [type(binary)]).

count(N0, N) --> [_], !, { N1 is N0 + 1 }, count(N1, N).
count(N, N) --> [].

ends_in_b --> "b".
ends_in_b --> "a", ends_in_b.
