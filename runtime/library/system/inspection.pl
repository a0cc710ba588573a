:- module('$inspection', [functor/4, copy_term/4, blob/2, rational/3, bounded_number/3, copy_term_nat/4]).

%! functor(?Term, ?Name, ?Arity, ?Type)
%  As functor/3, and Type is `compound`, `atom` or `atomic`.
functor(Term, Name, Arity, Type) :-
    (   ( compound(Term) ; var(Term), Type == compound ) -> compound_name_arity(Term, Name, Arity)
    ;   var(Term), Arity == 0, atom(Name), var(Type) -> throw(error(instantiation_error, context(system:functor/4, _)))
    ;   functor(Term, Name, Arity)
    ),
    ( compound(Term) -> Kinds = [compound, callable] ; atom(Term) -> Kinds = [atom, callable, atomic] ; Kinds = [atomic] ),
    memberchk(Type, Kinds).

%! copy_term(+Renamed, +Term, -NewVariables, -Copy)
%  Copies Term, renaming only the variables of Renamed.
copy_term(Renamed, Term, NewVariables, Copy) :-
    term_variables(Renamed, Own),
    term_variables(Own-Term, All),
    append(Own, Shared, All),
    copy_term(Renamed-Term-Shared, NewVariables-Copy-Shared).

%! blob(@Term, ?Type)
%  Term is an atom, and Type is `text`.
blob(Term, text) :- atom(Term).

%! rational(@Term, -Numerator, -Denominator)
%  Term is a rational, with these parts in lowest terms.
rational(Term, Numerator, Denominator) :-
    rational(Term), Numerator is numerator(Term), Denominator is denominator(Term).

%! bounded_number(?Low, ?High, +Number)
%  Low < Number < High. Unbound, they become the nearest such integers, or for any other number floats.
bounded_number(Low, High, Number) :-
    must_be(number, Number),
    (   nonvar(Low), nonvar(High) -> Low < Number, Number < High
    ;   integer(Number) -> Low is Number - 1, High is Number + 1
    ;   abs(Number) < inf, Low is nexttoward(Number, -inf), High is nexttoward(Number, inf)
    ).

%! copy_term_nat(+Renamed, +Term, -NewVariables, -Copy)
%  As copy_term/4, and the new variables have no attributes.
copy_term_nat(Renamed, Term, NewVariables, Copy) :-
    term_variables(Renamed, Own),
    term_variables(Own-Term, All),
    append(Own, Shared, All),
    copy_term_nat(Renamed-Term-Shared, NewVariables-Copy-Shared).
