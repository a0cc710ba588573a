:- module(terms, [
    mapargs/3, mapsubterms/3, mapsubterms_var/3, foldsubterms/4, foldsubterms/5, same_functor/2, same_functor/3,
    same_functor/4, subsumes_chk/2, subsumes/2, variant/2, term_subsumer/3, term_factorized/3, term_size/2,
    size_abstract_term/3
]).

:- meta_predicate
    mapargs(2, ?, ?), mapsubterms(2, ?, ?), mapsubterms_var(2, ?, ?), foldsubterms(3, +, +, -),
    foldsubterms(4, +, ?, +, -).

%! mapargs(:Goal, ?Term0, ?Term)
%  As maplist/3, over the arguments of two terms with one functor.
mapargs(Goal, Term0, Term) :-
    same_functor(Term0, Term),
    arguments(Term0, Arguments0),
    arguments(Term, Arguments),
    maplist(Goal, Arguments0, Arguments).

arguments(Term, Arguments) :- ( compound(Term) -> compound_name_arguments(Term, _, Arguments) ; Arguments = [] ).

%! mapsubterms(:Goal, +Term0, -Term)
%  Replaces each outermost subterm, other than a variable, for which `call(Goal, Old, New)` succeeds.
mapsubterms(Goal, Term0, Term) :-
    (   var(Term0) -> Term = Term0
    ;   call(Goal, Term0, New) -> Term = New
    ;   strip_module(Goal, Module, Plain),
        mapargs(mapsubterms(Module:Plain), Term0, Term)
    ).

%! mapsubterms_var(:Goal, +Term0, -Term)
%  As mapsubterms/3, but Goal sees the variables too.
mapsubterms_var(Goal, Term0, Term) :-
    (   call(Goal, Term0, New) -> Term = New
    ;   var(Term0) -> Term = Term0
    ;   strip_module(Goal, Module, Plain),
        mapargs(mapsubterms_var(Module:Plain), Term0, Term)
    ).

%! foldsubterms(:Goal, +Term, +Start, -End)
%! foldsubterms(:Goal, +Term0, -Term, +Start, -End)
%  As foldl/4,5, over the outermost subterms, other than variables, for which Goal succeeds.
foldsubterms(Goal, Term, Start, End) :-
    (   var(Term) -> End = Start
    ;   call(Goal, Term, Start, Next) -> End = Next
    ;   arguments(Term, Arguments),
        strip_module(Goal, Module, Plain),
        foldl(foldsubterms(Module:Plain), Arguments, Start, End)
    ).

foldsubterms(Goal, Term0, Term, Start, End) :-
    (   var(Term0) -> Term = Term0, End = Start
    ;   call(Goal, Term0, New, Start, Next) -> Term = New, End = Next
    ;   atomic(Term0) -> Term = Term0, End = Start
    ;   compound_name_arguments(Term0, Name, Arguments0),
        strip_module(Goal, Module, Plain),
        foldl(foldsubterms(Module:Plain), Arguments0, Arguments, Start, End),
        compound_name_arguments(Term, Name, Arguments)
    ).

%! term_subsumer(@A, @B, -General)
%  General is the most specific term that subsumes both.
term_subsumer(A, B, General) :- generalise(A, B, General, t, _).

generalise(A, B, General, Seen0, Seen) :-
    (   A == B -> General = A, Seen = Seen0
    ;   compound(A), compound(B), same_functor(A, B)
    ->  A =.. [Name|As],
        B =.. [_|Bs],
        foldl(generalise, As, Bs, Generals, Seen0, Seen),
        General =.. [Name|Generals]
    ;   get_assoc(A-B, Seen0, Variable) -> General = Variable, Seen = Seen0
    ;   put_assoc(A-B, Seen0, General, Seen)
    ).

%! same_functor(?A, ?B)
%! same_functor(?A, ?B, ?Arity)
%! same_functor(?A, ?B, ?Name, ?Arity)
%  A and B have the same name and arity.
same_functor(A, B) :- same_functor(A, B, _, _).

same_functor(A, B, Arity) :- same_functor(A, B, _, Arity).

same_functor(A, B, Name, Arity) :-
    (   compound(B)
    ->  compound_name_arity(B, Name, Arity), \+ atomic(A), compound_name_arity(A, Name, Arity)
    ;   compound(A)
    ->  var(B), same_functor(B, A, Name, Arity)
    ;   nonvar(B)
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

%! term_factorized(+Term, -Skeleton, -Substitutions)
%  Skeleton is Term with a variable for each compound that occurs twice or more, cycles included. Substitutions has a
%  `Variable = Compound` for each, in the standard order.
term_factorized(Term, Skeleton, Substitutions) :-
    tally(Term, t, Counts),
    assoc_to_list(Counts, All),
    convlist(repeated, All, Shared),
    ord_list_to_assoc(Shared, Variables),
    factored(Variables, Term, Skeleton),
    maplist(substitution(Variables), Shared, Substitutions).

tally(Term, Counts0, Counts) :-
    (   \+ compound(Term) -> Counts = Counts0
    ;   get_assoc(Term, Counts0, _) -> put_assoc(Term, Counts0, many, Counts)
    ;   put_assoc(Term, Counts0, one, Counts1), compound_name_arguments(Term, _, Arguments), foldl(tally, Arguments, Counts1, Counts)
    ).

repeated(Term-many, Term-_).

factored(Variables, Term, New) :-
    ( \+ compound(Term) -> New = Term ; get_assoc(Term, Variables, New) -> true ; mapargs(factored(Variables), Term, New) ).

substitution(Variables, Term-Variable, Variable = New) :- mapargs(factored(Variables), Term, New).

%! term_size(@Term, -Cells)
%  Term takes so many words of the heap. What it shares is counted once.
term_size(Term, Cells) :- '$term_size'(Term, Cells).

%! size_abstract_term(+Size, +Term, -Abstract)
%  Abstract is Term with a variable for each compound after the first Size in each of its arguments.
size_abstract_term(Size, Term, Abstract) :-
    must_be(nonneg, Size),
    ( compound(Term) -> mapargs(abstract_within(Size), Term, Abstract) ; Abstract = Term ).

abstract_within(Size, Term, Abstract) :- abstract(Term, Abstract, Size, _).

abstract(Term, Abstract, Left0, Left) :-
    (   \+ compound(Term) -> Abstract = Term, Left = Left0
    ;   Left0 =:= 0 -> Left = 0
    ;   Left1 is Left0 - 1,
        compound_name_arguments(Term, Name, Old),
        foldl(abstract, Old, New, Left1, Left),
        compound_name_arguments(Abstract, Name, New)
    ).
