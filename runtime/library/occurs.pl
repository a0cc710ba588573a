:- module(occurs, [
    sub_term/2, sub_var/2, contains_term/2, contains_var/2, free_of_term/2, free_of_var/2,
    occurrences_of_term/3, occurrences_of_var/3, sub_term_shared_variables/3
]).

%! sub_term(?Part, +Term)
%! sub_var(@Part, +Term)
%  Part unifies with, or is identical to, Term or a term within it. Once for each place.
sub_term(Term, Term).
sub_term(Part, Term) :-
    compound(Term),
    compound_name_arity(Term, _, Arity),
    between(1, Arity, Index),
    arg(Index, Term, Argument),
    sub_term(Part, Argument).

sub_var(Part, Term) :- sub_term(Found, Term), Found == Part.

%! contains_term(?Part, +Term)
%! contains_var(@Part, +Term)
%  The first answer of sub_term/2 or sub_var/2.
contains_term(Part, Term) :- sub_term(Part, Term), !.

contains_var(Part, Term) :- sub_var(Part, Term), !.

%! free_of_term(@Part, +Term)
%! free_of_var(@Part, +Term)
%  sub_term/2 or sub_var/2 has no answer.
free_of_term(Part, Term) :- \+ sub_term(Part, Term).

free_of_var(Part, Term) :- \+ sub_var(Part, Term).

%! occurrences_of_term(@Part, +Term, -Count)
%! occurrences_of_var(@Part, +Term, -Count)
%  The number of answers of sub_term/2 or sub_var/2.
occurrences_of_term(Part, Term, Count) :- aggregate_all(count, sub_term(Part, Term), Count).

occurrences_of_var(Part, Term, Count) :- aggregate_all(count, sub_var(Part, Term), Count).

%! sub_term_shared_variables(@Part, @Term, -Variables)
%  Variables is the ordered set of those of Part, which is within Term, that also occur elsewhere in Term.
sub_term_shared_variables(Part, Term, Variables) :-
    term_variables(Part, Own),
    include(occurs_more_in(Term, Part), Own, Shared),
    sort(Shared, Variables).

occurs_more_in(Term, Part, Variable) :-
    occurrences_of_var(Variable, Term, All),
    occurrences_of_var(Variable, Part, Inside),
    All > Inside.
