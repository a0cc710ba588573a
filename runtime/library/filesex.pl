:- module(filesex, [
    copy_file/2, copy_directory/2, directory_member/3, delete_directory_and_contents/1, delete_directory_contents/1,
    relative_file_name/3, chmod/2, link_file/3, set_time_file/3
]).

%! copy_file(+From, +To)
%  Copies a file's bytes to the file To, or into the folder To.
copy_file(From, Target) :-
    ( exists_directory(Target) -> file_base_name(From, Name), directory_file_path(Target, Name, To) ; To = Target ),
    ( exists_file(To), same_file(From, To) -> permission_error(copy, file, From) ; true ),
    setup_call_cleanup(open(From, read, In, [type(binary)]),
                       setup_call_cleanup(open(To, write, Out, [type(binary)]), copy_stream_data(In, Out), close(Out)),
                       close(In)).

%! copy_directory(+From, +To)
%  Copies all that is in the folder From into the folder To, which is made if need be.
copy_directory(From, To) :-
    findall(Name-Source, entry(From, Name, Source), Entries),
    maplist(steps, [From, To], [Outer, Inner]),
    ( append(Outer, _, Inner) -> permission_error(copy, directory, From) ; true ),
    make_directory_path(To),
    forall(member(Name-Source, Entries),
           (   directory_file_path(To, Name, Target),
               ( exists_directory(Source) -> copy_directory(Source, Target) ; copy_file(Source, Target) )
           )).

%! directory_member(+Folder, -Path, +Options)
%  Path is in Folder. The options are `recursive`, `follow_links`, `extensions`, `file_type`, `access`, `matches`,
%  `exclude`, `exclude_directory`, `hidden` and `file_errors`.
directory_member(Folder, Path, Options) :-
    '$expect'(list, Options, directory_member/3),
    member_below([Folder], Path, Options).

member_below([Folder|Above], Path, Options) :-
    option(file_errors(Errors), Options, error),
    catch(entry(Folder, Name, Entry), error(Formal, Context), unreadable(Errors, error(Formal, Context))),
    \+ ( option(hidden(false), Options), sub_atom(Name, 0, _, _, '.') ),
    (   is_wanted(Name, Entry, Options),
        Path = Entry
    ;   option(recursive(true), Options),
        exists_directory(Entry),
        \+ ( option(exclude_directory(Pattern), Options), wildcard_match(Pattern, Name) ),
        \+ ( '$is_link'(Entry), ( option(follow_links(false), Options) ; member(Seen, [Folder|Above]), same_file(Seen, Entry) ) ),
        member_below([Entry, Folder|Above], Path, Options)
    ).

unreadable(error, Error) :- throw(Error).
unreadable(warning, Error) :- print_message(warning, Error), fail.

is_wanted(Name, Entry, Options) :-
    \+ ( option(exclude(Pattern), Options), wildcard_match(Pattern, Name) ),
    forall(option(matches(Pattern), Options), wildcard_match(Pattern, Name)),
    forall(option(extensions(All), Options), has_extension(Name, All)),
    forall(option(access(Mode), Options), access_file(Entry, Mode)),
    forall(option(file_type(Type), Options), is_of_file_type(Type, Name, Entry)).

has_extension(Name, Extensions) :- member(Extension, Extensions), file_name_extension(_, Extension, Name).

is_of_file_type(Type, Name, Entry) :-
    (   Type == directory -> exists_directory(Entry)
    ;   memberchk(Type, [prolog, source]) -> has_extension(Name, [pl, prolog])
    ;   Type == regular -> exists_file(Entry)
    ;   true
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
%  Relative leads to Path from the folder of File, or from File itself if that ends in a slash or holds Path.
relative_file_name(Path, File, Relative) :-
    (   var(Path)
    ->  absolute_file_name(File, Whole),
        file_directory_name(Whole, Folder),
        absolute_file_name(Relative, Found, [relative_to(Folder)]),
        ( sub_atom(Relative, _, _, 0, /) -> directory_file_path(Found, '', Path) ; Path = Found )
    ;   maplist(steps_and_slash, [File, Path], [From, To]),
        route(From, To, Steps),
        atomic_list_concat(Steps, /, Route),
        ( Route == '' -> Relative = '.' ; Relative = Route )
    ).

steps(Path, Steps) :-
    absolute_file_name(Path, Whole),
    atomic_list_concat(Parts, /, Whole),
    exclude(==(''), Parts, Steps).

steps_and_slash(Path, All) :-
    steps(Path, Steps),
    ( atomic(Path), sub_atom(Path, _, _, 0, /) -> append(Steps, [''], All) ; All = Steps ).

route([Same|From], [Same|To], Steps) :- !, route(From, To, Steps).
route([], To, To).
route([_|Folders], To, Steps) :- findall('..', member(_, Folders), Steps, To).

%! chmod(+File, +Mode)
%  Sets File's permissions to Mode, or adds those of `+Mode`, or removes those of `-Mode`. A mode is an integer, an atom
%  such as `x` or `ugr`, `suid`, `sgid` or `svtx`, or `Mode + Mode`.
chmod(File, Change) :-
    '$expect'(nonvar, Change, chmod/2),
    (   Change = +Mode -> mode_bits(Mode, Set), Cleared = 0
    ;   Change = -Mode -> mode_bits(Mode, Cleared), Set = 0
    ;   mode_bits(Change, Set), Cleared = 0o7777
    ),
    '$change_mode'(File, Cleared, Set).

mode_bits(Mode, Bits) :-
    '$expect'(nonvar, Mode, chmod/2),
    (   integer(Mode) -> must_be(between(0, 0o7777), Mode), Bits = Mode
    ;   Mode = Left + Right -> mode_bits(Left, L), mode_bits(Right, R), Bits is L \/ R
    ;   memberchk(Mode-Special, [suid-0o4000, sgid-0o2000, svtx-0o1000]) -> Bits = Special
    ;   atom(Mode), atom_chars(Mode, Letters),
        phrase(( letters([u-0o100, g-0o10, o-1], Who), letters([r-4, w-2, x-1], What) ), Letters), What > 0
    ->  ( Who =:= 0 -> Bits is 0o100 * What ; Bits is Who * What )
    ;   domain_error(file_mode, Mode)
    ).

letters(Values, Bits) -->
    ( [Letter], { memberchk(Letter-Bit, Values) } -> letters(Values, Rest), { Bits is Bit \/ Rest } ; { Bits = 0 } ).

%! link_file(+Target, +Link, +Type)
%  Makes a `hard` or a `symbolic` link.
link_file(Target, Link, Type) :- '$link_file'(Target, Link, Type).

%! set_time_file(+File, -Old, +New)
%  Gets and sets `modified(Time)` and `access(Time)`. A new time may be `now`.
set_time_file(File, Old, New) :-
    '$expect'(list, New, set_time_file/3),
    '$file_times'(File, Modified, Access, Changed),
    Times = [modified(Modified), access(Access), changed(Changed)],
    ( var(Old) -> Old = Times ; subset(Old, Times) ),
    ( option(changed(_), New) -> permission_error(set, ctime, File) ; true ),
    option(modified(GivenModified), New, Modified),
    option(access(GivenAccess), New, Access),
    maplist(moment, [GivenModified, GivenAccess], [NewModified, NewAccess]),
    ( New == [] -> true ; '$set_file_times'(File, NewModified, NewAccess) ).

moment(Given, Time) :- ( Given == now -> get_time(Time) ; Time = Given ).
