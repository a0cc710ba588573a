:- module('$write', [write_term/2, write_term/3, print/1, print/2]).

%! write_term(@Term, +Options)
%! write_term(+Stream, @Term, +Options)
%  Writes Term with options such as `quoted`, `ignore_ops`, `numbervars`, `max_depth` and `variable_names`.
write_term(Term, Options) :-
    '$write_term'(Term, Options, Written),
    (   Written == true
    ->  true
    ;   current_output(Stream),
        write_portrayed(Stream, Term, Options)
    ).

write_term(Stream, Term, Options) :-
    '$write_term'(Stream, Term, Options, Written),
    (   Written == true
    ->  true
    ;   write_portrayed(Stream, Term, Options)
    ).

%! print(@Term)
%! print(+Stream, @Term)
%  As writeq/1, but the program's portray/1 may write any subterm in its own way.
print(Term) :- write_term(Term, [portray(true), numbervars(true), quoted(true)]).

print(Stream, Term) :- write_term(Stream, Term, [portray(true), numbervars(true), quoted(true)]).

write_portrayed(Stream, Term, Options) :-
    (   acyclic_term(Term)
    ->  portrayed(Term, Shown)
    ;   Shown = Term
    ),
    '$write_term'(Stream, Shown, ['$portrayed'(true)|Options], _).

% Puts the text that portray/1 writes in place of each subterm that it accepts.
portrayed(Term, Shown) :-
    (   var(Term)
    ->  Shown = Term
    ;   with_output_to(string(Text), portray_accepts(Term))
    ->  Shown = '$portrayed'(Text)
    ;   Term = [_|_]
    ->  portrayed_list(Term, Shown)
    ;   atomic(Term)
    ->  Shown = Term
    ;   compound_name_arguments(Term, Name, Arguments),
        portrayed_list(Arguments, ShownArguments),
        compound_name_arguments(Shown, Name, ShownArguments)
    ).

portray_accepts(Term) :-
    Goal =.. [portray, Term],
    \+ \+ user:Goal.

portrayed_list(List, Shown) :-
    (   List == []
    ->  Shown = []
    ;   nonvar(List), List = [Head|Tail]
    ->  Shown = [ShownHead|ShownTail],
        portrayed(Head, ShownHead),
        portrayed_list(Tail, ShownTail)
    ;   portrayed(List, Shown)
    ).
