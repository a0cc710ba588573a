:- use_module(library(csv)).
:- use_module(library(dcg/basics)).
:- use_module(library(dcg/high_order)).
:- use_module(library(portray_text)).
:- use_module(library(strings)).
:- use_module(library(utf8)).

% Calls Goal with the name of a file that holds Text.
with_file(Text, File, Goal) :-
    setup_call_cleanup(( tmp_file_stream(text, File, Stream), write(Stream, Text), close(Stream) ),
                       once(Goal),
                       delete_file(File)).

in_folder(Folder, Goal) :-
    setup_call_cleanup(( tmp_file(folder, Folder), make_directory(Folder) ),
                       once(Goal),
                       delete_directory_and_contents(Folder)).
