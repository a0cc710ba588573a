:- module(operators, [push_operators/1, push_operators/2, pop_operators/0, pop_operators/1, push_op/3]).

:- meta_predicate push_operators(:), push_operators(:, -), push_op(+, +, :).
% What undoes each push, newest first.
:- dynamic pushed/1.

%! push_operators(:Operators)
%! push_op(+Priority, +Type, :Name)
%! pop_operators
%  Declares a list of `op/3` terms, adds one more to those, or puts back what was before them.
push_operators(Operators) :- push_operators(Operators, Undo), asserta(pushed(Undo)).

push_op(Priority, Type, Name) :-
    ( retract(pushed(Earlier)) -> true ; Earlier = [] ),
    declare(user, op(Priority, Type, Name), Earlier, Undo),
    asserta(pushed(Undo)).

pop_operators :- retract(pushed(Undo)), !, pop_operators(Undo).

%! push_operators(:Operators, -Undo)
%! pop_operators(+Undo)
%  The same, with no stack.
push_operators(Qualified, Undo) :- strip_module(Qualified, Module, Operators), foldl(declare(Module), Operators, [], Undo).

pop_operators(Undo) :- forall(member(op(Priority, Type, Name), Undo), op(Priority, Type, Name)).

declare(Caller, op(Priority, Type, Qualified), Undo0, Undo) :-
    strip_module(Caller:Qualified, Module, Names),
    findall(op(OldPriority, OldType, Module:Name),
            (   ( is_list(Names) -> member(Name, Names) ; Name = Names ),
                ( current_op(OldPriority, OldType, Module:Name), same_place(Type, OldType) -> true ; OldPriority = 0, OldType = Type )
            ),
            Undo, Undo0),
    op(Priority, Type, Module:Names).

same_place(A, B) :- member(Types, [[fx, fy], [xf, yf], [xfx, xfy, yfx]]), memberchk(A, Types), memberchk(B, Types).
