:- module('$packs', [attach_packs/0, attach_packs/1, attach_packs/2, pack_attach/2, '$pack_library'/1]).

% Folders are only noted here, and looked into when a library is sought. So a directive that attaches them
% needs no access to files while its program is compiled.
:- dynamic attached/2.

%! attach_packs
%! attach_packs(+Folder)
%! attach_packs(+Folder, +Options)
%  Has `library(Name)` sought in the packs that Folder holds, with `search(first)` before those attached so far.
%  SWI-Prolog's usual folders of packs are always searched.
attach_packs.
attach_packs(Folder) :- attach(packs, Folder, []).
attach_packs(Folder, Options) :- attach(packs, Folder, Options).

%! pack_attach(+Folder, +Options)
%  The same for one pack.
pack_attach(Folder, Options) :- attach(pack, Folder, Options).

attach(Kind, Spec, Options) :-
    must_be(ground, Spec),
    must_be(list, Options),
    forall(( '$spelled'(Spec, Name),
             ( '$load_context'(_, File, _), file_directory_name(File, Start) ; Start = '.' ),
             directory_file_path(Start, Name, Relative),
             '$absolute_path'(Relative, Folder),
             \+ attached(Kind, Folder)
           ),
           ( memberchk(search(first), Options) -> asserta(attached(Kind, Folder)) ; assertz(attached(Kind, Folder)) )).

'$pack_library'(Library) :-
    (   attached(Kind, Folder)
    ;   Kind = packs, ( '$spelled'(pack(.), Folder) ; '$usual_pack_folders'(Usual), member(Folder, Usual) )
    ),
    pack(Kind, Folder, Pack),
    directory_file_path(Pack, prolog, Library).

pack(pack, Folder, Folder).
pack(packs, Folder, Pack) :-
    exists_directory(Folder),
    catch(directory_files(Folder, Names), error(permission_error(_, _, _), _), fail),
    member(Name, Names),
    \+ sub_atom(Name, 0, _, _, .),
    directory_file_path(Folder, Name, Pack),
    directory_file_path(Pack, 'pack.pl', Description),
    exists_file(Description).
