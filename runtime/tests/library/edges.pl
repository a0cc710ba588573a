:- use_module(library(main)).
:- use_module(library(csv)).
:- use_module(library(strings)).
:- use_module(library(record)).
:- use_module(library(date)).
with_file(Text, File, Goal) :-
    setup_call_cleanup(( tmp_file_stream(text, File, Stream), write(Stream, Text), close(Stream) ), once(Goal), delete_file(File)).
t:opt_type(share, share, between(0.0, 1.0)).
t:opt_type(n, n, between(1, 5)).
t:opt_type(m, m, between(1, inf)).
t:opt_type(name, name, atom).
t:opt_type(q, quiet, boolean).
t:opt_type(quiet, quiet, boolean).
t:opt_type(slow, fast, boolean(false)).
t:opt_type(s, fast, boolean(false)).
t:opt_type(goal, goal, term([variable_names(_)])).
t:opt_type(g2, g2, term([])).
t:opt_type(t, t, term).
t:opt_type(in, in, file(read)).
t:opt_type(out, out, file(write)).
t:opt_type(dir, dir, directory).
t:opt_type(dirr, dirr, directory(read)).
t:opt_type(nat, nat, natural).
t:opt_type(nn, nn, nonneg).
t:opt_type(f, f, float).
t:opt_type(num, num, number).
t:opt_type(o, o, oneof([a,b])).
t:opt_type(long_name, long, integer|atom).
t:opt_type(bad, bad, wrong).
o(W,S,R) :- argv_options(t:W,P,O,[on_error(error)|S]), R=P-O.
o(W,R) :- o(W,[],R).
u(W,R) :- argv_options(nomod:W,P,O), R=P-O.
:- record point(x:integer=0, y:integer=0).
:- record circle(centre:point, r:integer=1, ps:list(point)=[], any).
pt(X,R) :- parse_time(X,F,T), R=F-T.
in_folder(Folder, Goal) :-
    setup_call_cleanup(( tmp_file(folder, Folder), make_directory(Folder) ), once(Goal), delete_directory_and_contents(Folder)).
:- dynamic m:d/1, m:e/0, m2:z/1.
m:d(1). m:s(X) :- m:d(X), foo(X), lists:append(X,X,_).
:- multifile mf/1. mf(1).
:- meta_predicate mp(0,?). mp(G,_) :- G.
:- dynamic dd/2. dd(X,Y) :- X > 1, "s" = Y.
g --> [a], g.
l(G) :- with_output_to(string(S),G), writeq(S).

% The words of an error, from the line number on.
said(Goal, Words) :- catch(Goal, error(_, context(_, Whole)), true), sub_atom(Whole, Before, _, _, :), sub_atom(Whole, Before, _, 0, Words), !.
