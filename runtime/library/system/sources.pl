:- module('$sources', [
    source_file/1, source_file/2, module_property/2, exists_source/1, exists_source/2, '$source_path'/2,
    '$source_property'/3, make/0
]).

:- meta_predicate source_file(:, ?).

% A compiled program is told of its sources as it starts.
source(File, Module, Exports, Defined) :-
    ( nb_current('$compiled_sources', Sources) ; '$loaded_sources'(Sources) ),
    member(source(File, Module, Exports, Defined), Sources).

%! source_file(?File)
%! source_file(:Head, ?File)
%  File, a full path, has been loaded, and defines Head's predicate.
source_file(File) :- findall(Each, source(Each, _, _, _), Files), member(File, Files).

source_file(Qualified, File) :-
    strip_module(Qualified, Module, Head),
    (   callable(Head), Head \= _:_
    ->  home(Module, Head, Indicator),
        once(defines(File, Indicator))
    ;   ( nonvar(Head) -> Head = Home:Plain ; Home = Module, Plain = Head ),
        ( nonvar(Plain) -> functor(Plain, Name, Arity) ; true ),
        defines(File, Home:Name/Arity),
        functor(Plain, Name, Arity)
    ).

defines(File, Indicator) :- source(File, _, _, Defined), member(Indicator, Defined).

home(Module, Head, Home:Name/Arity) :-
    '$predicate_properties'(Module, Head, Properties),
    ( memberchk(imported_from(From), Properties) -> Home = From ; Home = Module ),
    functor(Head, Name, Arity).

'$source_property'(Module, Head, file(File)) :- source_file(Module:Head, File).
'$source_property'(Module, Head, exported) :-
    home(Module, Head, Indicator),
    once(( source(_, _, Exports, _), memberchk(Indicator, Exports) )).

%! module_property(?Module, ?Property)
%  A module that a file declares has `file(Path)`, `exports(Indicators)` and `class(user)`.
module_property(Module, Property) :-
    findall(Module-Property, declared(Module, Property), Found),
    member(Module-Property, Found).

declared(Module, Property) :-
    source(File, Module, Qualified, _),
    Module \== user,
    findall(Indicator, member(_:Indicator, Qualified), Exports),
    member(Property, [class(user), file(File), exports(Exports)]).

%! exists_source(+Spec)
%! exists_source(+Spec, -Path)
%  `use_module(Spec)` would find a file or a library. One of hornc's own libraries is its own Path.
exists_source(Spec) :- exists_source(Spec, _).

exists_source(Spec, Path) :-
    '$expect'(nonvar, Spec, exists_source/1),
    (   Spec = library(Parts), format(atom(Name), "~w", [Parts]), '$has_library'(Name)
    ->  Path = Spec
    ;   '$source_path'(Spec, Path)
    ).

'$source_path'(Spec, Path) :-
    absolute_file_name(Spec, Path, [file_type(prolog), access(read), file_errors(fail)]).

%! make
%  Loads again the files that have changed since the program started, or since the last `make`.
make :-
    ( nb_current('$made', Since) -> true ; statistics(epoch, Since) ),
    get_time(Now),
    nb_setval('$made', Now),
    forall(( source_file(File), exists_file(File), time_file(File, Changed), Changed > Since ),
           load_files(user:File, [imports([])])).
