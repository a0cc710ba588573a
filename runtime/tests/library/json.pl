:- use_module(library(http/json)).

layout(Term, Options, Lines) :-
    with_output_to(string(Text), json_write_dict(current_output, Term, Options)), split_string(Text, "\n", "", Lines).
