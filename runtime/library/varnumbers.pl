:- module(varnumbers, [numbervars/1, varnumbers/2, varnumbers/3, max_var_number/3, varnumbers_names/3]).

%! numbervars(?Term)
%  The same as `numbervars(Term, 0, _)`.
numbervars(Term) :- numbervars(Term, 0, _).

%! varnumbers(+Term, -Copy)
%! varnumbers(+Term, +Start, -Copy)
%  Copy has a variable for each `'$VAR'(N)` of Term with N at least Start.
varnumbers(Term, Copy) :- varnumbers(Term, 0, Copy).

varnumbers(Term, Start, Copy) :- restore(Start, Term, Copy, t, _).

restore(Start, Term, Copy, Seen0, Seen) :-
    (   var(Term)
    ->  Copy = Term, Seen = Seen0
    ;   Term = '$VAR'(N), integer(N), N >= Start
    ->  ( get_assoc(N, Seen0, Variable) -> Copy = Variable, Seen = Seen0 ; put_assoc(N, Seen0, Copy, Seen) )
    ;   atomic(Term)
    ->  Copy = Term, Seen = Seen0
    ;   compound_name_arguments(Term, Name, Arguments),
        foldl(restore(Start), Arguments, Copies, Seen0, Seen),
        compound_name_arguments(Copy, Name, Copies)
    ).

%! max_var_number(+Term, +Start, -Max)
%  Max is the greatest of Start and each N of a `'$VAR'(N)` in Term.
max_var_number(Term, Start, Max) :-
    aggregate_all(max(N), ( N = Start ; sub_term(Part, Term), nonvar(Part), Part = '$VAR'(N), integer(N) ), Max).

%! varnumbers_names(+Term, -Copy, -Names)
%  Copy has a variable for each `'$VAR'(Name)` of Term, and Names a `Name = Variable` for each.
varnumbers_names(Term, Copy, Names) :-
    foldsubterms(named, Term, Copy, t, Seen),
    assoc_to_list(Seen, Pairs),
    maplist(equation, Pairs, Names).

named('$VAR'(Name), Variable, Seen0, Seen) :-
    ( get_assoc(Name, Seen0, Variable) -> Seen = Seen0 ; put_assoc(Name, Seen0, Variable, Seen) ).

equation(Name-Variable, Name = Variable).
