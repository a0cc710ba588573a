:- module(filesex, [
    copy_file/2, directory_member/3, delete_directory_and_contents/1, delete_directory_contents/1,
    relative_file_name/3
]).

%! copy_file(+From, +To)
%  Copies a file's bytes to the file To, or into the folder To.
copy_file(From, Target) :-
    ( exists_directory(Target) -> file_base_name(From, Name), directory_file_path(Target, Name, To) ; To = Target ),
    ( exists_file(To), same_file(From, To) -> permission_error(copy, file, From) ; true ),
    setup_call_cleanup(open(From, read, In, [type(binary)]),
                       setup_call_cleanup(open(To, write, Out, [type(binary)]), copy_stream_data(In, Out), close(Out)),
                       close(In)).

%! directory_member(+Folder, -Path, +Options)
%  Path is in Folder. The options are `recursive`, `extensions`, `matches`, `exclude`, `hidden` and `file_type(directory)`.
directory_member(Folder, Path, Options) :-
    entry(Folder, Name, Entry),
    \+ ( option(hidden(false), Options), sub_atom(Name, 0, _, _, '.') ),
    \+ ( option(exclude(Pattern), Options), wildcard_match(Pattern, Name) ),
    (   forall(option(matches(Pattern), Options), wildcard_match(Pattern, Name)),
        forall(option(extensions(All), Options), ( member(Extension, All), file_name_extension(_, Extension, Name) )),
        forall(option(file_type(directory), Options), exists_directory(Entry)),
        Path = Entry
    ;   option(recursive(true), Options),
        is_own_folder(Entry),
        directory_member(Entry, Path, Options)
    ).

entry(Folder, Name, Path) :-
    directory_files(Folder, Names),
    member(Name, Names),
    \+ memberchk(Name, ['.', '..']),
    directory_file_path(Folder, Name, Path).

is_own_folder(Path) :- exists_directory(Path), \+ '$is_link'(Path).

%! delete_directory_and_contents(+Folder)
%! delete_directory_contents(+Folder)
%  Removes all that is in Folder, with or without Folder itself. A link is removed, and not followed.
delete_directory_and_contents(Folder) :-
    ( '$is_link'(Folder) -> delete_file(Folder) ; delete_directory_contents(Folder), delete_directory(Folder) ).

delete_directory_contents(Folder) :-
    forall(entry(Folder, _, Path), ( is_own_folder(Path) -> delete_directory_and_contents(Path) ; delete_file(Path) )).

%! relative_file_name(?Path, +File, ?Relative)
%  Relative leads from the folder of File to Path.
relative_file_name(Path, File, Relative) :-
    absolute_file_name(File, Whole),
    file_directory_name(Whole, Folder),
    (   var(Path)
    ->  absolute_file_name(Relative, Path, [relative_to(Folder)])
    ;   absolute_file_name(Path, Target),
        maplist(steps, [Folder, Target], [From, To]),
        route(From, To, Steps),
        atomic_list_concat(Steps, /, Relative)
    ).

steps(Path, Steps) :- atomic_list_concat(Parts, /, Path), exclude(==(''), Parts, Steps).

route([Same|From], [Same|To], Steps) :- !, route(From, To, Steps).
route(From, To, Steps) :- findall('..', member(_, From), Steps, To).
