:- module('$load', [
    consult/1, '.'/2, ensure_loaded/1, use_module/1, use_module/2, (initialization)/1, (initialization)/2,
    prolog_load_context/2, style_check/1, load_files/1, load_files/2, reexport/1, reexport/2, export/1, import/1,
    source_location/2, expects_dialect/1, reconsult/1, unload_file/1, autoload/1, autoload/2, (volatile)/1, (public)/1,
    require/1
]).

:- meta_predicate consult(:), '.'(:, +), ensure_loaded(:), use_module(:), use_module(:, +),
    load_files(:), load_files(:, +), reexport(:), reexport(:, +), reconsult(:), export(:), import(:),
    initialization(0), initialization(0, +), autoload(:), autoload(:, +).

%! consult(:Files)
%! reconsult(:Files)
%  Loads a file or a list of files into the interpreter, in place of what they defined before.
consult(Files) :- '$load'(user:consult(Files)).

reconsult(Files) :- '$load'(user:consult(Files)).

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

%! load_files(:Files)
%! load_files(:Files, +Options)
%  Loads files, with the options `if(not_loaded)`, `if(changed)`, `if(exists)`, `imports(List)`, `reexport(true)` and
%  `module(Module)`. With `stream(Stream)` it loads the rest of that stream, as a file whose name is Files.
load_files(Files) :- '$load'(user:load_files(Files, [])).
load_files(Files, Options) :-
    must_be(list, Options),
    (   selectchk(stream(Stream), Options, Others)
    ->  strip_module(Files, Module, Given),
        must_be(ground, Given),
        format(atom(Name), "~w", [Given]),
        read_string(Stream, _, Text),
        '$load'(Module:load_files(Name, [stream(Text)|Others]))
    ;   '$load'(user:load_files(Files, Options))
    ).

%! unload_file(+File)
%  Removes the clauses that File gave, if it has been loaded.
unload_file(File) :- '$load'(user:unload_file(File)).

%! autoload(:File)
%! autoload(:File, +Imports)
%  The same as use_module/1,2.
autoload(File) :- '$load'(user:use_module(File)).
autoload(File, Imports) :- '$load'(user:use_module(File, Imports)).

%! reexport(:Files)
%! reexport(:File, +Imports)
%  As use_module/1,2, and exports what it imports.
reexport(Files) :- '$load'(user:reexport(Files)).
reexport(File, Imports) :- '$load'(user:reexport(File, Imports)).

%! export(:Indicators)
%! import(+Indicator)
%  Adds to the module's exports, or imports `Module:Name/Arity`.
export(Qualified) :-
    strip_module(Qualified, Module, Indicators),
    comma_list(Indicators, Each),
    forall(member(Indicator, Each), '$export'(Module, Indicator)).

import(Qualified) :-
    ( '$load_context'(Module, _, _) -> true ; Module = user ),
    '$import'(Module, Qualified).

%! expects_dialect(+Dialect)
%  Dialect is `swi`. Any other is an error.
expects_dialect(Dialect) :- ( Dialect == swi -> true ; existence_error(dialect, Dialect) ).

%! initialization(:Goal)
%  As a directive, runs Goal once the file is loaded. As a goal, runs it at once. ISO 7.4.2.6.
initialization(Goal) :- ignore(Goal).

%! initialization(:Goal, +When)
%  As a directive with `main`, makes Goal the program's main goal, after which it halts.
initialization(Goal, _) :- ignore(Goal).

%! prolog_load_context(?Key, ?Value)
%  While a file is loaded, gives its `module`, `file`, `source`, `directory`, `dialect` and `script`, and in an
%  expansion the `term`, its `variable_names` and its `term_position`. At other times the `module` is `user`.
prolog_load_context(Key, Value) :-
    \+ '$load_context'(_, _, _), !,
    Key-Value = module-user.
prolog_load_context(Key, Value) :-
    '$load_context'(Module, File, _),
    file_directory_name(File, Folder),
    ( '$load_details'(Source, Position) -> true ; Source = File, Position = [] ),
    ( '$global_value'('$script', Source) -> IsScript = true ; IsScript = false ),
    ( '$global_value'('$expanding', Term-Names) -> More = [term-Term, variable_names-Names|Last] ; More = Last ),
    ( Position == [] -> Last = [] ; Last = [term_position-Position] ),
    Pairs = [module-Module, file-File, source-Source, directory-Folder, dialect-swi, script-IsScript|More],
    ( var(Key) -> member(Key-Value, Pairs) ; memberchk(Key-Value, Pairs) ).

%! source_location(-File, -Line)
%  The place of the directive that is running, or of the term that is being expanded.
source_location(File, Line) :- '$load_context'(_, File, Line).

%! style_check(+Check)
%  Turns the `singleton` or `discontiguous` warning on (`+`) or off (`-`) for the file being loaded.
style_check(Check) :- '$style_check'(Check).

%! volatile(+Indicators)
%! public(+Indicators)
%! require(+Indicators)
%  Accepted, to no effect: there are no saved states, every predicate is kept, and libraries load on demand.
volatile(_).
public(_).
require(_).
