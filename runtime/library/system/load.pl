:- module('$load', [
    consult/1, '.'/2, ensure_loaded/1, use_module/1, use_module/2, (initialization)/1, (initialization)/2,
    prolog_load_context/2, style_check/1
]).

:- meta_predicate consult(:), '.'(:, +), ensure_loaded(:), use_module(:), use_module(:, +),
    initialization(0), initialization(0, +).

%! consult(:Files)
%  Loads a file or a list of files into the interpreter, in place of what they defined before.
consult(Files) :- '$load'(user:consult(Files)).

%! '.'(:File, +Files)
%  A list is a goal that consults its files.
[File|Files] :-
    strip_module(File, Module, Plain),
    '$load'(Module:consult([Plain|Files])).

%! ensure_loaded(:Files)
%  Loads the files that are not loaded yet.
ensure_loaded(Files) :- '$load'(user:ensure_loaded(Files)).

%! use_module(:Files)
%  Loads module files that are not loaded yet, and imports what they export.
use_module(Files) :- '$load'(user:use_module(Files)).

%! use_module(:File, +Imports)
%  The same, for a list of predicates, each maybe `as` another name, or `except(List)`.
use_module(File, Imports) :- '$load'(user:use_module(File, Imports)).

%! initialization(:Goal)
%  As a directive, runs Goal once the file is loaded. As a goal, runs it at once. ISO 7.4.2.6.
initialization(Goal) :- ignore(Goal).

%! initialization(:Goal, +When)
%  As a directive with `main`, makes Goal the program's main goal, after which it halts.
initialization(Goal, _) :- ignore(Goal).

%! prolog_load_context(?Key, ?Value)
%  While a file is loaded or compiled, gives its `module`, `file`, `source` or `directory`.
prolog_load_context(module, Module) :- '$load_context'(Module, _).
prolog_load_context(file, File) :- '$load_context'(_, File).
prolog_load_context(source, File) :- '$load_context'(_, File).
prolog_load_context(directory, Folder) :- '$load_context'(_, File), file_directory_name(File, Folder).

%! style_check(+Check)
%  As a directive, turns the `singleton` or `discontiguous` warning on (`+`) or off (`-`) for the file.
style_check(_).
