:- module(prolog_code, [
    comma_list/2, semicolon_list/2, mkconj/3, mkdisj/3, pi_head/2, head_name_arity/3, most_general_goal/2,
    extend_goal/3, is_control_goal/1, is_predicate_indicator/1, predicate_label/2, predicate_sort_key/2
]).

%! comma_list(?Conjunction, ?List)
%! semicolon_list(?Disjunction, ?List)
%  List has the goals of a conjunction or a disjunction.
comma_list(Conjunction, List) :- joined(',', Conjunction, List).

semicolon_list(Disjunction, List) :- joined(;, Disjunction, List).

joined(Name, Term, List) :-
    ( var(Term), is_list(List) -> List = [First|Rest], join(Rest, First, Name, Term) ; parts(Term, Name, List, []) ).

join([], Last, _, Last).
join([Next|Rest], First, Name, Term) :- Term =.. [Name, First, Others], join(Rest, Next, Name, Others).

parts(Term, Name, List, Tail) :-
    (   compound(Term), Term =.. [Name, Left, Right]
    ->  parts(Left, Name, List, Middle),
        parts(Right, Name, Middle, Tail)
    ;   List = [Term|Tail]
    ).

%! mkconj(@A, @B, -Both)
%! mkdisj(@A, @B, -Either)
%  Joins two goals, leaving out a `true`, or a `false` or `fail`.
mkconj(A, B, Both) :- ( A == true -> Both = B ; B == true -> Both = A ; Both = (A, B) ).

mkdisj(A, B, Either) :- ( is_false(A) -> Either = B ; is_false(B) -> Either = A ; Either = (A ; B) ).

is_false(Goal) :- ( Goal == false ; Goal == fail ), !.

%! pi_head(?Indicator, ?Head)
%! head_name_arity(?Head, ?Name, ?Arity)
%! most_general_goal(+Goal, -General)
%  Convert between a head and its name and arity, keeping any module.
pi_head(Indicator, Head) :-
    (   ( nonvar(Indicator), Indicator = Module:Inner ; nonvar(Head), Head = Module:Plain )
    ->  Indicator = Module:Inner, Head = Module:Plain, pi_head(Inner, Plain)
    ;   nonvar(Indicator), Indicator = Name//Count
    ->  Arity is Count + 2, functor(Head, Name, Arity)
    ;   Indicator = Name/Arity, functor(Head, Name, Arity)
    ).

head_name_arity(Head, Name, Arity) :- functor(Head, Name, Arity).

most_general_goal(Goal, General) :- pi_head(Indicator, Goal), pi_head(Indicator, General).

%! extend_goal(:Goal, +Extra, -Extended)
%  Extended is Goal with more arguments.
extend_goal(Goal, Extra, Extended) :-
    (   var(Goal) -> Extended =.. [call, Goal|Extra]
    ;   Goal = Module:Inner -> Extended = Module:Plain, extend_goal(Inner, Extra, Plain)
    ;   must_be(callable, Goal), Goal =.. Parts, append(Parts, Extra, All), Extended =.. All
    ).

%! is_control_goal(@Goal)
%  Goal is made with `,`, `;`, `->`, `*->` or `\+`.
is_control_goal(Goal) :- nonvar(Goal), memberchk(Goal, [(_, _), (_ ; _), (_ -> _), (_ *-> _), \+ _]).

%! is_predicate_indicator(@Term)
%  Term is `Name/Arity` or `Name//Arity`, maybe under a module.
is_predicate_indicator(Term) :-
    nonvar(Term),
    (   Term = Module:Inner -> atom(Module), is_predicate_indicator(Inner)
    ;   ( Term = Name/Arity ; Term = Name//Arity ) -> atom(Name), integer(Arity), Arity >= 0
    ).

%! predicate_label(+Indicator, -Label)
%! predicate_sort_key(+Indicator, -Key)
%  Label is a string for a predicate, without the modules `user` and `system`. Key is its name.
predicate_label(Indicator, Label) :-
    must_be(ground, Indicator),
    strip_module(Indicator, Module, Plain),
    ( memberchk(Module, [user, system]) -> term_string(Plain, Label) ; term_string(Module:Plain, Label) ).

predicate_sort_key(Indicator, Name) :- strip_module(Indicator, _, Plain), is_predicate_indicator(Plain), arg(1, Plain, Name).
