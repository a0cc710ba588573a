:- module('$paths', [
    absolute_file_name/2, absolute_file_name/3, directory_file_path/3, make_directory_path/1, tmp_file_stream/3,
    prolog_to_os_filename/2, expand_file_search_path/2, '$spelled'/2
]).

%! prolog_to_os_filename(?Path, ?Native)
%  Native is Path as the operating system writes it, which on Unix is the same.
prolog_to_os_filename(Path, Native) :-
    ( nonvar(Path) -> respelled(Path, /, Native) ; respelled(Native, \, Path) ).

respelled(Given, Separator, New) :-
    text_to_string(Given, Text),
    (   current_prolog_flag(windows, true)
    ->  atomic_list_concat(Parts, Separator, Text),
        ( Separator == (/) -> atomic_list_concat(Parts, \, New) ; atomic_list_concat(Parts, /, New) )
    ;   atom_string(New0, Text),
        New = New0
    ).

%! absolute_file_name(+Spec, -Path)
%! absolute_file_name(+Spec, -Path, +Options)
%  The full path of a file, with `extensions(List)`, `relative_to(Folder)`, `access(Mode)`, `file_type(Type)` and `file_errors(fail)`.
absolute_file_name(Spec, Path) :- absolute_file_name(Spec, Path, []).

absolute_file_name(Spec, Path, Options) :-
    '$expect'(nonvar, Spec, absolute_file_name/3),
    (   candidate(Spec, Options, Found)
    *-> ( option(solutions(all), Options) -> true ; ! ),
        Path = Found
    ;   \+ option(file_errors(fail), Options),
        throw(error(existence_error(source_sink, Spec), context(absolute_file_name/3, _)))
    ).

candidate(Spec, Options, Path) :-
    option(file_type(Type), Options, txt),
    ( memberchk(Type, [prolog, source]) -> Usual = [pl, ''] ; Usual = [''] ),
    option(extensions(Extensions), Options, Usual),
    starting_place(Options, Place),
    ( Place \== '.', exists_file(Place) -> file_directory_name(Place, Folder) ; Folder = Place ),
    spelled(Spec, Name),
    member(Extension, Extensions),
    file_name_extension(Name, Extension, File),
    directory_file_path(Folder, File, Relative),
    '$absolute_path'(Relative, Path),
    ( Type == directory -> exists_directory(Path) ; memberchk(Type, [prolog, source]) -> \+ exists_directory(Path) ; true ),
    forall(member(access(Mode), Options), access_file(Path, Mode)).

% A file that has to exist is first sought beside the one being loaded.
starting_place(Options, Place) :- option(relative_to(Given), Options), !, Place = Given.
starting_place(Options, Place) :- memberchk(access(_), Options), '$load_context'(_, Place, _).
starting_place(_, '.').

%! expand_file_search_path(+Spec, -Name)
%  Name is a spelling of `Alias(File)`, by the program's file_search_path/2.
expand_file_search_path(Spec, Name) :- '$expect'(nonvar, Spec, expand_file_search_path/2), spelled(Spec, Name).

'$spelled'(Spec, Name) :- spelled(Spec, Name).

% A name, Folder/Name, or Alias(Name).
spelled(Spec, Name) :-
    (   atomic(Spec)
    ->  Name = Spec
    ;   Spec = Folder/File
    ->  inside(Folder, File, Name)
    ;   Spec =.. [Alias, File],
        folder(Alias, Folder),
        inside(Folder, File, Name)
    ).

folder(Alias, Folder) :-
    ( Search = file_search_path(Alias, Folder) ; Alias == library, Search = library_directory(Folder) ),
    current_predicate(_, user:Search),
    call(user:Search).
folder(library, Folder) :- '$pack_library'(Folder).

inside(FolderSpec, FileSpec, Name) :-
    spelled(FolderSpec, Folder),
    spelled(FileSpec, File),
    directory_file_path(Folder, File, Name).

%! directory_file_path(?Folder, ?File, ?Path)
%  Path is File within Folder.
directory_file_path(Folder, File, Path) :-
    (   var(Folder), var(File) -> file_directory_name(Path, Folder), file_base_name(Path, File)
    ;   var(File) -> directory_file_path(Folder, '', Start), atom_concat(Start, File, Path)
    ;   var(Folder)
    ->  (   file_base_name(Path, File) -> file_directory_name(Path, Folder)
        ;   atom_concat(/, File, End), atom_concat(Start, End, Path), ( Start == '' -> Folder = (/) ; Folder = Start )
        )
    ;   ( is_absolute_file_name(File) ; Folder == '.' ) -> atomic_list_concat([File], Path)
    ;   sub_atom(Folder, _, _, 0, /) -> atomic_list_concat([Folder, File], Path)
    ;   atomic_list_concat([Folder, /, File], Path)
    ).

%! make_directory_path(+Folder)
%  Creates Folder and those above it, where they are missing.
make_directory_path(Folder) :-
    (   exists_directory(Folder)
    ->  true
    ;   file_directory_name(Folder, Parent),
        ( Parent == Folder -> true ; make_directory_path(Parent) ),
        make_directory(Folder)
    ).

%! tmp_file_stream(+Options, -File, -Stream)
%! tmp_file_stream(-File, -Stream, +Options)
%  Opens a new temporary file for writing. Options is an encoding, `binary`, or a list with `encoding(E)` and `extension(E)`.
tmp_file_stream(File, Stream, Options) :- var(File), is_list(Options), !, tmp_file_stream(Options, File, Stream).
tmp_file_stream(Given, File, Stream) :-
    ( is_list(Given) -> Options = Given ; Options = [encoding(Given)] ),
    option(encoding(Encoding), Options, text),
    option(extension(Extension), Options, ''),
    ( Encoding == binary -> How = [type(binary)] ; Encoding == text -> How = [] ; How = [encoding(Encoding)] ),
    tmp_file(stream, Base),
    file_name_extension(Base, Extension, File),
    open(File, write, Stream, How).
