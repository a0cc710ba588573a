% Answers each `?-` line of a table of queries, and prints the table again with fresh answers.
% It runs on SWI-Prolog too, which is where the stored answers come from:
%
%     swipl -g "transcript('lists.txt')" -t halt transcript.pl | diff lists.txt -
%
% NAME.pl, if there is one, is loaded before NAME.txt. Variables that start with _ are not shown.

transcript(Table) :-
    file_name_extension(Name, txt, Table),
    file_name_extension(Name, pl, Program),
    ( exists_file(Program) -> consult(Program) ; true ),
    read_file_to_string(Table, Text, [encoding(utf8)]),
    split_string(Text, "\n", "", Lines),
    forall(member(Line, Lines), transcript_line(Line)).

transcript_line(Line) :-
    (   string_concat("?- ", Query, Line)
    ->  writeln(Line),
        term_string(Goal, Query, [variable_names(Bindings)]),
        exclude(transcript_hidden, Bindings, Shown),
        write('   '),
        catch(transcript_answers(Goal, Shown), Ball, transcript_ball(Ball)),
        nl
    ;   string_concat("%", _, Line)
    ->  writeln(Line)
    ;   true
    ).

transcript_hidden(Name = _) :- sub_atom(Name, 0, 1, _, '_').

transcript_answers(Goal, Shown) :-
    Count = count(0),
    (   call(Goal),
        arg(1, Count, Before),
        Now is Before + 1,
        nb_setarg(1, Count, Now),
        ( Before > 0 -> write(' ; ') ; true ),
        transcript_bindings(Shown),
        Now >= 12
    ->  write(' ...')
    ;   Count = count(0)
    ->  write(false)
    ;   true
    ).

transcript_bindings([]) :- !, write(true).
transcript_bindings(Bindings) :-
    copy_term(Bindings, Copy, Goals),
    numbervars(Copy-Goals, 0, _),
    foldl(transcript_binding, Copy, '', _),
    ( Goals == [] -> true ; write(' if '), writeq(Goals) ).

transcript_binding(Name = Value, Separator, ', ') :- format("~w~w = ~q", [Separator, Name, Value]).

transcript_ball(Ball) :-
    ( Ball = error(Formal, _) -> Shown = Formal ; Shown = thrown(Ball) ),
    copy_term(Shown, Copy, _),
    numbervars(Copy, 0, _),
    format("! ~q", [Copy]).
