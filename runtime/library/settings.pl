:- module(settings, [
    setting/4, setting/2, set_setting/2, set_setting_default/2, restore_setting/1, current_setting/1, setting_property/2,
    load_settings/1, load_settings/2, save_settings/0, save_settings/1, list_settings/0, list_settings/1,
    convert_setting_text/3
]).

:- meta_predicate setting(:, +, +, +), setting(:, ?), set_setting(:, +), set_setting_default(:, +), restore_setting(:),
    current_setting(:), setting_property(:, ?).
% declared(Name, Module, Type, Default, Comment); the others have Name, Module and a value. `last_file` has a path.
:- dynamic declared/5, new_default/3, changed/3, last_file/1.

%! setting(:Name, +Type, +Default, +Comment)
%  Declares a setting of a type that must_be/2 knows. Default may use `env(Variable)`, `env(Variable, Default)` and
%  `setting(Name)`, in an expression for a number, or joined by `+` for an atom.
setting(Qualified, Type, Default, Comment) :-
    strip_module(Qualified, Module, Name),
    must_be(atom, Name),
    retractall(declared(Name, Module, _, _, _)),
    assertz(declared(Name, Module, Type, Default, Comment)).

%! setting(:Name, ?Value)
%! current_setting(:Name)
%  A setting has Value, or exists.
setting(Qualified, Value) :-
    parts(Qualified, Module, Name),
    ( ground(Module:Name) -> type(Module, Name, _) ; declared(Name, Module, _, _, _) ),
    ( changed(Name, Module, Found) -> true ; default_value(Module, Name, Found) ),
    Value = Found.

current_setting(Qualified) :- parts(Qualified, Module, Name), declared(Name, Module, _, _, _).

parts(Qualified, Module, Name) :-
    strip_module(Qualified, Caller, Plain),
    ( nonvar(Plain), Plain = Module0:Name0 -> Module = Module0, Name = Name0 ; Module = Caller, Name = Plain ).

type(Module, Name, Type) :-
    must_be(atom, Name),
    ( declared(Name, Module, Found, _, _) -> Type = Found ; existence_error(setting, Module:Name) ).

default(Module, Name, Default) :- ( new_default(Name, Module, Found) ; declared(Name, Module, _, Found, _) ), !, Default = Found.

default_value(Module, Name, Value) :-
    type(Module, Name, Type),
    default(Module, Name, Default),
    evaluated(Default, Module, Type, Value),
    must_be(Type, Value).

evaluated(Term, Module, Type, Value) :-
    (   var(Term) -> Value = Term
    ;   ( Term = env(Variable) ; Term = env(Variable, _) ), getenv(Variable, Text) -> convert_setting_text(Type, Text, Value)
    ;   Term = env(Variable) -> existence_error(environment_variable, Variable)
    ;   Term = env(_, Default) -> evaluated(Default, Module, Type, Value)
    ;   Term = setting(Other) -> setting(Module:Other, Value)
    ;   numeric(Type, Conversion)
    ->  mapsubterms(outside_number(Module), Term, Expression),
        Converted =.. [Conversion, Expression],
        Value is Converted
    ;   Type == atom, Term = Left + Right
    ->  evaluated(Left, Module, atom, Start), evaluated(Right, Module, atom, End), atomic_list_concat([Start, End], Value)
    ;   Value = Term
    ).

outside_number(Module, Term, Value) :- memberchk(Term, [env(_), env(_, _), setting(_)]), evaluated(Term, Module, number, Value).

numeric(Type, Conversion) :-
    (   memberchk(Type, [integer, nonneg, positive_integer, negative_integer]) -> Conversion = integer
    ;   Type == float -> Conversion = float
    ;   memberchk(Type, [number, between(_, _)]), Conversion = (+)
    ).

%! set_setting(:Name, +Value)
%! restore_setting(:Name)
%! set_setting_default(:Name, +Default)
%  Gives a setting a value, its default, or another default. A new value is broadcast, as
%  `settings(changed(Module:Name, Old, New))`.
set_setting(Qualified, Value) :-
    strip_module(Qualified, Module, Name),
    type(Module, Name, Type),
    must_be(Type, Value),
    setting(Module:Name, Old),
    retractall(changed(Name, Module, _)),
    ( default(Module, Name, Default), Default =@= Value -> true ; assertz(changed(Name, Module, Value)) ),
    announce(Module:Name, Old).

restore_setting(Qualified) :-
    strip_module(Qualified, Module, Name),
    must_be(atom, Name),
    setting(Module:Name, Old),
    retractall(changed(Name, Module, _)),
    announce(Module:Name, Old).

set_setting_default(Qualified, Default) :-
    strip_module(Qualified, Module, Name),
    must_be(atom, Name),
    retractall(new_default(Name, Module, _)),
    assertz(new_default(Name, Module, Default)).

announce(Setting, Old) :- setting(Setting, New), ( Old == New -> true ; broadcast(settings(changed(Setting, Old, New))) ).

%! setting_property(:Name, ?Property)
%  A setting has a `comment(Text)`, a `type(Type)` and a `default(Default)`.
setting_property(Qualified, Property) :-
    parts(Qualified, Module, Name),
    declared(Name, Module, Type, _, Comment),
    default(Module, Name, Default),
    All = [comment(Comment), type(Type), default(Default)],
    ( var(Property) -> member(Property, All) ; memberchk(Property, All) ).

%! load_settings(+File)
%! load_settings(+File, +Options)
%  Takes the values that File has, if it exists. One for a setting that is not declared is an error, or with
%  `undefined(load)`, is kept until it is.
load_settings(File) :- load_settings(File, []).

load_settings(File, Options) :-
    absolute_file_name(File, Path),
    retractall(last_file(_)),
    assertz(last_file(Path)),
    ( exists_file(Path) -> read_file_to_terms(Path, Terms, [encoding(utf8)]) ; Terms = [] ),
    forall(member(Term, Terms), catch(take(Term, Options), error(Formal, Context), print_message(error, error(Formal, Context)))).

take(Term, Options) :-
    (   \+ subsumes_term(setting(_:_, _), Term) -> type_error(setting, Term)
    ;   Term = setting(Module:Name, Value), \+ declared(Name, Module, _, _, _), option(undefined(load), Options)
    ->  retractall(changed(Name, Module, _)), assertz(changed(Name, Module, Value))
    ;   Term = setting(Setting, Value), set_setting(Setting, Value)
    ).

%! save_settings
%! save_settings(+File)
%  Writes the settings that have been changed, by default to the file that was last loaded.
save_settings :- ( last_file(File) -> save_settings(File) ; existence_error(setting_file, default) ).

save_settings(File) :-
    absolute_file_name(File, Path),
    setup_call_cleanup(open(Path, write, Out),
                       forall(changed(Name, Module, Value), format(Out, "setting(~q, ~k).~n", [Module:Name, Value])),
                       close(Out)).

%! list_settings
%! list_settings(?Module)
%  Prints a table of the settings.
list_settings :- list_settings(_).

list_settings(Module) :-
    format("~`=t~72|~nName~t~26|Value (*=modified)~t~45|Comment~n~`=t~72|~n"),
    forall(( declared(Name, Module, _, _, Comment), setting(Module:Name, Value) ),
           (   ( changed(Name, Module, _) -> Mark = (*) ; Mark = '' ),
               format("~w ~t~26|~q~w ~t~41|~w~n", [Module:Name, Value, Mark, Comment])
           )).

%! convert_setting_text(+Type, +Text, -Value)
%  Value is what Text means for a setting of Type.
convert_setting_text(Type, Text, Value) :-
    (   Type == atom -> atom_string(Found, Text)
    ;   Type == string -> text_to_string(Text, Found)
    ;   Type == boolean -> downcase_atom(Text, Found)
    ;   term_string(Term, Text),
        ( numeric(Type, Conversion) -> Converted =.. [Conversion, Term], Found is Converted ; Found = Term )
    ),
    must_be(Type, Found),
    Value = Found.
