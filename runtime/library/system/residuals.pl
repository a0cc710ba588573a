:- module('$residuals', [
    copy_term/3, frozen/2, call_residue_vars/2, '$attribute_pairs'/2, '$restore_attributes'/1
]).

%! copy_term(+Term, -Copy, -Goals)
%  Copy has no attributes, and Goals would give it those of Term. Uses each module's attribute_goals//1.
copy_term(Term, Copy, Goals) :-
    term_attvars(Term, Variables),
    (   Variables == []
    ->  Goals = [], copy_term(Term, Copy)
    ;   detached(Variables, Term, Copy, Goals)
    ).

% What attribute_goals//1 binds is undone.
detached(Variables, Term, Copy, Goals) :-
    findall(Plain, ( residuals(Variables, Found, []), copy_term_nat(Term-Found, Plain) ), [Copy-Goals]).

residuals([]) --> [].
residuals([X|Xs]) --> ( { get_attrs(X, Attributes) } -> attributes(Attributes, X) ; [] ), residuals(Xs).

attributes([], _) --> [].
attributes(att(Module, Value, Others), X) -->
    (   { \+ get_attr(X, Module, _) } -> []
    ;   { describes(Module) }, call(Module:attribute_goals, X) -> []
    ;   [put_attr(X, Module, Value)]
    ),
    attributes(Others, X).

describes(Module) :- ( memberchk(Module, [clpfd, dif, freeze, when]) -> true ; current_predicate(Module:attribute_goals/3) ).

%! frozen(@Term, -Goal)
%  Goal is the conjunction of the goals that wait on the variables of Term, or `true`.
frozen(Term, Goal) :-
    term_attvars(Term, Attributed),
    foldl(reachable, Attributed, Values, []),
    term_variables(Attributed-Values, Variables),
    detached(Attributed, Variables, Copies, Goals),
    maplist(reattach, Copies, Variables),
    conjunction(Goals, Goal).

reattach(Copy, Variable) :- ( var(Copy), \+ attvar(Copy) -> Copy = Variable ; true ).

conjunction([], true).
conjunction([Goal|Goals], All) :- ( Goals == [] -> All = Goal ; All = (Goal, Rest), conjunction(Goals, Rest) ).

reachable(X, [Attributes|Rest], Rest) :- get_attrs(X, Attributes).

%! call_residue_vars(:Goal, -Variables)
%  Calls Goal. Variables have attributes that were set, changed or copied during the call.
:- meta_predicate call_residue_vars(0, -).

call_residue_vars(Goal, Variables) :-
    '$note_attributed',
    ( nb_current('$attributed', Outer), Outer = [_|_] -> true ; Outer = [] ),
    length(Start, 1),
    b_setval('$attributed', Start),
    call(Goal),
    b_getval('$attributed', Newest),
    include(attvar, Newest, Left),
    reverse(Left, Oldest),
    % Nothing notes a copy, but it is younger than the start.
    Start = [Mark],
    term_attvars(Goal-Oldest, Reachable),
    include(@<(Mark), Reachable, Young),
    term_variables(Oldest-Young, Found),
    ( Outer == [] -> All = [] ; append(Found, Outer, All) ),
    b_setval('$attributed', All),
    foldl(new_difs(Mark), Found, Difs, []),
    term_variables(Found-Difs, Variables).

% As in SWI-Prolog, each new dif/2 constraint has a variable of its own.
new_difs(Mark, X, Difs, Rest) :-
    (   get_attr(X, dif, Constraints)
    ->  foldl(new_dif(Mark), Constraints, Difs, Rest)
    ;   Difs = Rest
    ).

new_dif(Mark, Constraint, Difs, Rest) :-
    ( arg(1, Constraint, Done), var(Done), Done @> Mark -> Difs = [Done|Rest] ; Difs = Rest ).

% A clause keeps no attributes, so it holds them beside the term, as `Variable-Attributes` pairs.
'$attribute_pairs'(Term, Pairs) :- term_attvars(Term, Variables), attribute_pairs(Variables, Pairs).

attribute_pairs([], []).
attribute_pairs([X|Xs], [X-Attributes|Pairs]) :- get_attrs(X, Attributes), attribute_pairs(Xs, Pairs).

'$restore_attributes'([]).
'$restore_attributes'([X-Attributes|Pairs]) :- put_attrs(X, Attributes), '$restore_attributes'(Pairs).
