% Changes to what compiled code counts on, made while that code is on the stack.
:- initialization(main, main).

hidden(Parts, Arguments) :- atomic_list_concat(Parts, Name), Goal =.. [Name|Arguments], call(Goal).
remember(Clause) :- assertz(Clause).

save(Clauses, File) :-
    setup_call_cleanup(open(File, write, Out), forall(member(Clause, Clauses), portray_clause(Out, Clause)), close(Out)).

% Frames of a recursion, each of which goes on to call the predicate that changes.
step(1).
climb(0, 0) :- !, hidden([dyn, amic], [step/1]), retract(step(1)), assertz(step(10)).
climb(N, Sum) :- M is N - 1, climb(M, Below), step(Step), Sum is Below + Step.

% A choice point whose next clause calls it.
colour(red).
paint(first).
paint(Colour) :- colour(Colour).
paint(Colour) :- call_colour(colour, Colour).
call_colour(Name, Colour) :- Goal =.. [Name, Colour], call(Goal).
repaint(All) :-
    findall(C, ( paint(C), ( C == first -> abolish(colour/1), remember(colour(blue)) ; true ) ), All).

% A closure that a library's predicate was specialised on.
double(X, Y) :- Y is 2 * X.
twice(Before-After) :-
    maplist(double, [1, 2], Before), abolish(double/2), remember(double(X, X)), maplist(double, [1, 2], After).

% A module's own definition, in place of the one that it inherited.
greeting(hello).
inner:greet(X) :- inner:greeting(X).
shadow(Before-After) :- inner:greet(Before), remember(inner:greeting(hi)), inner:greet(After).

% A built-in that ISO does not reserve.
successor(X) :- remember(succ(_, mine)), succ(1, X).

% A ground term that stops being ground.
known(f(a)).
known(f(b)).
blanked(All) :- Term = f(c), hidden([set, arg], [1, Term, _]), findall(Term, known(Term), All).

% A file's clauses keep their place among others when it is loaded again.
:- multifile part/1.
:- dynamic part/1.
reloaded(All-Gone) :-
    tmp_file(parts, File),
    assertz(part(before)),
    save([(:- multifile(part/1)), part(old), only_old], File), consult(File),
    assertz(part(after)),
    save([(:- multifile(part/1)), part(new), part(newer)], File), consult(File),
    delete_file(File),
    findall(Part, part(Part), All),
    atom_concat(only_, old, Name),
    catch(Name, error(Gone, _), true).

% A file that replaces a static predicate, and a library's.
version(1).
replaced(Version-Ignored) :-
    tmp_file(version, File), save([version(2), ignore(mine)], File), consult(File), delete_file(File),
    version(Version), ignore(Ignored).

:- dynamic kind/2.
kind(Term, Kind), f(_) = Term => Kind = compound.
rules(Kinds) :-
    assertz((kind(Term, Kind), Term = g(_) => Kind = added)),
    findall(Kind, ( member(Term, [f(1), g(1), _]), catch(kind(Term, Kind), error(existence_error(Kind, _), _), true) ), Kinds).

% An expansion to an if-then-else takes no else from the disjunction around it.
goal_expansion(sometimes(X), (X = 1 -> true)).
goal_expansion(hidden_join(X), (Y = 1, member(X-Y, [a-1, b-1]))).
shape(All-Bag) :- findall(X, ( sometimes(X) ; X = 2 ), All), bagof(Y, hidden_join(Y), Bag).

globals(Value) :- nb_setval(key, '$link'), nb_getval(key, Value).

main :-
    forall(member(Name, [climb(3), repaint, twice, shadow, successor, rules, shape, globals, reloaded, replaced, blanked]),
           ( call(Name, Result), print(Name = Result), nl )).
