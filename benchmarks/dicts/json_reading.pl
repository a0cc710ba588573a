% Reads 3 MB of JSON from a stream ten times, as dicts and as classic terms.

:- use_module(library(http/json)).
:- include(orders).
:- initialization(main, main).

main :-
    orders_text(10000, Text),
    forall(between(1, 5, _), ( count(json_read_dict, Text, Dicts), count(json_read, Text, Terms), print(Dicts-Terms), nl )).

count(Reader, Text, Count) :-
    setup_call_cleanup(open_string(Text, Stream), call(Reader, Stream, Orders), close(Stream)),
    length(Orders, Count).
