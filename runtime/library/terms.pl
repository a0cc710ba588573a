:- module(terms, [
    mapargs/3, mapsubterms/3, foldsubterms/4, same_functor/2, same_functor/3, same_functor/4,
    subsumes_chk/2, subsumes/2, variant/2
]).

:- meta_predicate mapargs(2, ?, ?), mapsubterms(2, ?, ?), foldsubterms(3, +, +, -).

%! mapargs(:Goal, ?Term0, ?Term)
%  As maplist/3, over the arguments of two terms with one functor.
mapargs(Goal, Term0, Term) :-
    same_functor(Term0, Term),
    Term0 =.. [_|Arguments0],
    Term =.. [_|Arguments],
    maplist(Goal, Arguments0, Arguments).

%! mapsubterms(:Goal, +Term0, -Term)
%  Replaces each outermost subterm, other than a variable, for which `call(Goal, Old, New)` succeeds.
mapsubterms(Goal, Term0, Term) :-
    (   var(Term0) -> Term = Term0
    ;   call(Goal, Term0, New) -> Term = New
    ;   mapargs(mapsubterms(Goal), Term0, Term)
    ).

%! foldsubterms(:Goal, +Term, +Start, -End)
%  As foldl/4, over the outermost subterms, other than variables, for which Goal succeeds.
foldsubterms(Goal, Term, Start, End) :-
    (   var(Term) -> End = Start
    ;   call(Goal, Term, Start, Next) -> End = Next
    ;   Term =.. [_|Arguments],
        foldl(foldsubterms(Goal), Arguments, Start, End)
    ).

%! same_functor(?A, ?B)
%! same_functor(?A, ?B, ?Arity)
%! same_functor(?A, ?B, ?Name, ?Arity)
%  A and B have the same name and arity.
same_functor(A, B) :- same_functor(A, B, _, _).

same_functor(A, B, Arity) :- same_functor(A, B, _, Arity).

same_functor(A, B, Name, Arity) :-
    (   nonvar(B)
    ->  functor(B, Name, Arity), functor(A, Name, Arity)
    ;   functor(A, Name, Arity), functor(B, Name, Arity)
    ).

%! subsumes_chk(@General, @Specific)
%! subsumes(?General, @Specific)
%  As subsumes_term/2; subsumes/2 then unifies them.
subsumes_chk(General, Specific) :- subsumes_term(General, Specific).

subsumes(General, Specific) :- subsumes_term(General, Specific), General = Specific.

%! variant(@A, @B)
%  The same as `A =@= B`.
variant(A, B) :- A =@= B.
