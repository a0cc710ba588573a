% Writes 5,000 orders as JSON, ten times.

:- use_module(library(http/json)).
:- include(orders).
:- initialization(main, main).

main :-
    orders_text(5000, Text),
    atom_json_dict(Text, Orders, []),
    forall(between(1, 10, _), ( atom_json_dict(Written, Orders, [as(string)]), string_length(Written, Length), print(Length), nl )).
