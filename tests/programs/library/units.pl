% A unit of tests is a module, which sees the one that it stands in.
:- module(units, []).
:- use_module(library(plunit)).
:- initialization(main).

:- op(700, xfx, is_in).
X is_in List :- memberchk(X, List).
helper(outer).
last(_, own).

:- begin_tests(one).
helper(one).
test(own) :- helper(X), writeln(X).
test(inherited) :- a is_in [a], last([1], X), writeln(X).
:- end_tests(one).

:- begin_tests(two).
helper(two).
test(own) :- helper(X), context_module(M), import_module(M, Base), writeln(X-M-Base).
:- end_tests(two).

base:greeting(hello).
greet :- catch(client:greeting(X), error(existence_error(_, _), _), X = unknown), writeln(X).

main :-
    run_tests,
    helper(X), writeln(X),
    greet, add_import_module(client, base, start), greet,
    findall(M, default_module(client, M), Ms), writeln(Ms),
    catch(add_import_module(base, client, end), error(E, _), ( print(E), nl )),
    delete_import_module(client, base), greet.
