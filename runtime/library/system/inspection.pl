:- module('$inspection', [functor/4, copy_term/4, blob/2, rational/3]).

%! functor(?Term, ?Name, ?Arity, ?Type)
%  As functor/3, and Type is `compound`, `atom` or `atomic`.
functor(Term, Name, Arity, Type) :-
    functor(Term, Name, Arity),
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
%  Term is an integer, which is its own numerator.
rational(Term, Term, 1) :- integer(Term).
