% Transparent predicates, @/2, and user:exception/3.
:- initialization(main).

:- module_transparent tool:caller/1, tool:twice/1, tool:keep/1, tool:each/2, tool:relay/1.
tool:caller(Module) :- tool:other, context_module(Module).
tool:caller(again(Module)) :- context_module(Module).
tool:other :- tool:inner(_), !.
tool:inner(Module) :- tool:twice(context_module(Module)).
tool:twice(Goal) :- Goal, Goal.
tool:keep(Fact) :- assertz(Fact).
tool:each(Goal, Xs) :- ( findall(X, call(Goal, X), Xs) -> true ; Xs = none ).
tool:(relay(Modules) :- findall(M, tool:caller(M), Modules)).

client:item(1).
client:item(2).
client:(run(Ms-Xs) :- findall(M, caller(M), Ms), each(item, Xs), keep(kept(here))).
:- add_import_module(client, tool, start).

:- meta_predicate home(:, -).
home(Module:_, Module).

user:exception(undefined_global_variable, counter, retry) :- nb_setval(counter, 0).
user:exception(undefined_global_variable, quiet, fail).
user:exception(undefined_predicate, supplied/1, retry) :- Fact =.. [supplied, late], assertz(Fact).
user:exception(undefined_predicate, optional/0, fail).

show(Goal) :-
    catch(( Goal -> Result = true ; Result = false ), error(Formal, _), Result = Formal),
    \+ \+ ( numbervars(Goal-Result, 0, _), format("~q: ~q~n", [Goal, Result]) ).

direct(X, N) :- supplied(X), nb_getval(counter, N).

main :-
    client:run(Found), print(Found), nl,
    show(clause(client:kept(_), _)),
    show(findall(M, @(tool:caller(M), elsewhere), _)),
    show(@(( home(x, _), tool:each(=(1), _) ), client)),
    show(predicate_property(tool:caller(_), transparent)),
    maplist(show, [direct(_, _), b_getval(quiet, _), nb_getval(other, _), optional, absent(1)]).
