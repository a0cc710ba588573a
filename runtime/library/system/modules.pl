:- module('$modules', [
    context_module/1, import_module/2, default_module/2, add_import_module/3, delete_import_module/2, set_module/1,
    '$unit_module'/2, (@)/2, '$in_context'/2

]).

:- meta_predicate context_module(:), set_module(:), @(0, +), '$in_context'(0, +).

%! context_module(-Module)
%  Module is that of the clause, or in a `module_transparent` predicate, that of its caller.
context_module(Qualified) :- strip_module(Qualified, Module, Found), Found = Module.

%! @(:Goal, +Context)
%  Calls Goal as if from the module Context, to which its goal arguments then belong.
@(Goal, Context) :- must_be(atom, Context), placed(Goal, user, Context, Placed), call(Placed).

'$in_context'(Goal, Context) :- '$call_in'(Context, Goal).

placed(Qualified, Caller, Context, Placed) :-
    strip_module(Caller:Qualified, Module, Goal),
    (   var(Goal) -> Placed = Context:call(Goal)
    ;   Goal == ! -> Placed = !
    ;   is_control_goal(Goal) -> mapargs(placed_part(Module, Context), Goal, Placed)
    ;   Placed = '$call_in'(Context, Module:Goal)
    ).

placed_part(Module, Context, Goal, Placed) :- placed(Goal, Module, Context, Placed).

%! import_module(+Module, ?Base)
%  A predicate that Module does not have is sought next in Base.
import_module(Module, Base) :- bases(Module, Bases), member(Base, Bases).

bases(Module, Bases) :-
    '$module_bases'(Module, Own, _),
    ( Own \== [] -> Bases = Own ; Module == system -> Bases = [] ; Module == user -> Bases = [system] ; Bases = [user] ).

%! default_module(+Module, ?Default)
%  Default is Module, or one whose predicates it sees without importing them.
default_module(Module, Default) :-
    '$module_bases'(Module, _, Ancestors),
    ( Module == system -> Last = [system] ; Last = [user, system] ),
    append([Module|Ancestors], Last, Every),
    list_to_set(Every, All),
    member(Default, All).

%! add_import_module(+Module, +Base, +End)
%! delete_import_module(+Module, +Base)
%  Adds a base, at the `start` or the `end` of those that Module has, or takes one away. `user` is searched whatever they are.
add_import_module(Module, Base, End) :-
    must_be(oneof([start, end]), End),
    bases(Module, Old),
    ( memberchk(Base, Old) -> New = Old ; End == start -> New = [Base|Old] ; append(Old, [Base], New) ),
    set_bases(Module, Base, New).

delete_import_module(Module, Base) :- bases(Module, Old), selectchk(Base, Old, New), '$set_bases'(Module, New).

set_bases(Module, Added, Bases) :-
    must_be(atom, Added),
    ( default_module(Added, Module) -> permission_error(add_import, module, Module) ; '$set_bases'(Module, Bases) ).

%! set_module(:Setting)
%  With `base(Base)`, makes that the module's only base. `class(Class)` has no effect.
set_module(Qualified) :-
    strip_module(Qualified, Module, Setting),
    must_be(nonvar, Setting),
    (   Setting = base(Base) -> ( Module-Base == user-system -> true ; set_bases(Module, Base, [Base]) )
    ;   Setting = class(_) -> true
    ;   domain_error(module_property, Setting)
    ).

% A unit of tests sees the predicates and the operators of the module that it stands in.
'$unit_module'(Unit, Outer) :-
    '$set_bases'(Unit, [Outer]),
    forall(( current_op(Priority, Type, Outer:Name), \+ current_op(Priority, Type, user:Name) ), op(Priority, Type, Unit:Name)).
