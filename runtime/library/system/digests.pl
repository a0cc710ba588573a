:- module('$digests', [variant_sha1/2]).

%! variant_sha1(@Term, -Hash)
%  Hash is 40 hexadecimal digits, the same for terms that are variants. Term has no cycle and no attributed variable.
variant_sha1(Term, Hash) :-
    (   cyclic_term(Term) -> throw(error(type_error(acyclic_term, Term), context(system:variant_sha1/2, _)))
    ;   term_attvars(Term, [_|_]) -> throw(error(instantiation_error, context(system:variant_sha1/2, _)))
    ;   with_output_to(string(Text), write_canonical(Term)),
        '$sha1'(Text, Hash)
    ).
