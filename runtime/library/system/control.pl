:- module('$control', [
    (\+)/1, not/1, once/1, ignore/1, forall/2, repeat/0, (\=)/2, arg/3, findall/3, findall/4, '$arg_in_turn'/3
]).

:- meta_predicate \+(0), not(0), once(0), ignore(0), forall(0, 0), findall(?, 0, -), findall(?, 0, -, ?).

%! \+(:Goal)
%  Goal has no answer. ISO 8.15.1.
\+ Goal :- ( call(Goal) -> fail ; true ).

%! not(:Goal)
%  The same as `\+ Goal`.
not(Goal) :- ( call(Goal) -> fail ; true ).

%! once(:Goal)
%  Goal's first answer. ISO 8.15.2.
once(Goal) :- call(Goal), !.

%! ignore(:Goal)
%  Goal's first answer, if it has one.
ignore(Goal) :- ( call(Goal) -> true ; true ).

%! forall(:Condition, :Action)
%  Action succeeds for each answer of Condition.
forall(Condition, Action) :- \+ ( call(Condition), \+ call(Action) ).

%! repeat
%  Succeeds again each time that it is backtracked into. ISO 8.15.3.
repeat.
repeat :- repeat.

%! \=(?Left, ?Right)
%  The terms do not unify. ISO 8.2.3.
Left \= Right :- \+ Left = Right.

%! arg(?Position, +Term, ?Argument)
%  Argument is at Position in Term, counting from 1. Under `--iso`, Position must be given. ISO 8.5.2.
arg(Position, Term, Argument) :- nonvar(Position), !, '$arg'(Position, Term, Argument).
arg(Position, Term, Argument) :- '$arg_in_turn'(Position, Term, Argument).

'$arg_in_turn'(Position, Term, Argument) :-
    (   compound(Term), '$is_lenient'
    ->  compound_name_arity(Term, _, Arity),
        between(1, Arity, Position),
        arg(Position, Term, Argument)
    ;   nonvar(Term), \+ compound(Term)
    ->  '$arg'(1, Term, Argument)
    ;   '$arg'(Position, Term, Argument)
    ).

%! findall(?Template, :Goal, -Answers)
%  Answers is the list of Template's instance in each answer of Goal. ISO 8.10.1.
findall(Template, Goal, Answers) :-
    '$open_bag'(Answers),
    ( call(Goal), '$add_to_bag'(Template) ; '$close_bag'(Answers, []) ).

%! findall(?Template, :Goal, -Answers, ?Tail)
%  The same, with a list that ends in Tail.
findall(Template, Goal, Answers, Tail) :-
    '$open_bag'(_),
    ( call(Goal), '$add_to_bag'(Template) ; '$close_bag'(Answers, Tail) ).
