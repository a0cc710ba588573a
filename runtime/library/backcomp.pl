:- module(backcomp, [
    concat_atom/2, concat_atom/3, concat/3, string_to_atom/2, string_to_list/2, checklist/2, sublist/3, merge/3,
    merge_set/3, proper_list/1, free_variables/2, write_ln/1, flush/0, 'C'/3, setup_and_call_cleanup/3,
    setup_and_call_cleanup/4, feature/2, set_feature/2, read_variables/2, read_variables/3, read_clause/1,
    read_clause/2, displayq/1, displayq/2, substring/4, hash_term/2, convert_time/2, convert_time/8,
    read_pending_input/3, export_list/2, current_module/2, atom_prefix/2
]).

:- meta_predicate checklist(1, +), sublist(1, +, -).

%! concat_atom(+Parts, -Atom)
%! concat_atom(?Parts, +Separator, ?Atom)
%! concat(?Front, ?Back, ?Whole)
%  Old names of atomic_list_concat/2,3 and atom_concat/3.
concat_atom(Parts, Atom) :- atomic_list_concat(Parts, Atom).
concat_atom(Parts, Separator, Atom) :- atomic_list_concat(Parts, Separator, Atom).
concat(Front, Back, Whole) :- atom_concat(Front, Back, Whole).

%! string_to_atom(?String, ?Atom)
%! string_to_list(?String, ?Codes)
%  Old forms of atom_string/2 and string_codes/2.
string_to_atom(String, Atom) :- atom_string(Atom, String).
string_to_list(String, Codes) :- string_codes(String, Codes).

%! checklist(:Test, +List)
%! sublist(:Test, +List, -Kept)
%  Old names of maplist/2 and include/3.
checklist(Test, List) :- maplist(Test, List).
sublist(Test, List, Kept) :- include(Test, List, Kept).

%! merge(+Xs, +Ys, -Merged)
%! merge_set(+Xs, +Ys, -Merged)
%  Merges sorted lists, with or without duplicates.
merge(Xs, Ys, Merged) :- append(Xs, Ys, Both), msort(Both, Merged).
merge_set(Xs, Ys, Merged) :- ord_union(Xs, Ys, Merged).

%! proper_list(@Term)
%! free_variables(@Term, -Variables)
%! write_ln(@Term)
%! flush
%  Old names of is_list/1, term_variables/2, writeln/1 and flush_output/0.
proper_list(Term) :- is_list(Term).
free_variables(Term, Variables) :- term_variables(Term, Variables).
write_ln(Term) :- writeln(Term).
flush :- flush_output.

%! 'C'(?List, ?Head, ?Tail)
%  List is `[Head|Tail]`.
'C'([Head|Tail], Head, Tail).

:- meta_predicate setup_and_call_cleanup(0, 0, 0), setup_and_call_cleanup(0, 0, ?, 0).

%! setup_and_call_cleanup(:Setup, :Goal, :Cleanup)
%! setup_and_call_cleanup(:Setup, :Goal, ?Catcher, :Cleanup)
%! feature(?Flag, ?Value)
%! set_feature(+Flag, +Value)
%! hash_term(@Term, -Hash)
%! read_pending_input(+Stream, -Codes, ?Tail)
%  Old names of setup_call_cleanup/3, setup_call_catcher_cleanup/4, current_prolog_flag/2, set_prolog_flag/2,
%  term_hash/2 and read_pending_codes/3.
setup_and_call_cleanup(Setup, Goal, Cleanup) :- setup_call_cleanup(Setup, Goal, Cleanup).
setup_and_call_cleanup(Setup, Goal, Catcher, Cleanup) :- setup_call_catcher_cleanup(Setup, Goal, Catcher, Cleanup).
feature(Flag, Value) :- current_prolog_flag(Flag, Value).
set_feature(Flag, Value) :- set_prolog_flag(Flag, Value).
hash_term(Term, Hash) :- term_hash(Term, Hash).
read_pending_input(Stream, Codes, Tail) :- read_pending_codes(Stream, Codes, Tail).

%! read_variables(-Term, -Names)
%! read_clause(-Term)
%! displayq(@Term)
%  Read a term with the names of its variables, read a clause, and write with quotes and no operators. Each has a
%  form with a stream first.
read_variables(Term, Names) :- read_term(Term, [variable_names(Names)]).
read_variables(Stream, Term, Names) :- read_term(Stream, Term, [variable_names(Names)]).
read_clause(Term) :- current_input(Stream), read_clause(Stream, Term, []).
read_clause(Stream, Term) :- read_clause(Stream, Term, []).
displayq(Term) :- write_term(Term, [quoted(true), ignore_ops(true)]).
displayq(Stream, Term) :- write_term(Stream, Term, [quoted(true), ignore_ops(true)]).

%! substring(+Text, +Start, +Length, -String)
%! atom_prefix(+Atom, +Prefix)
%  A part of Text, where the first character is at 1, and a test of an atom's start.
substring(Text, Start, Length, String) :- Before is Start - 1, sub_string(Text, Before, Length, _, String).
atom_prefix(Atom, Prefix) :- sub_atom(Atom, 0, _, _, Prefix).

%! convert_time(+Stamp, -String)
%! convert_time(+Stamp, -Year, -Month, -Day, -Hour, -Minute, -Second, -Milliseconds)
%  The local time, as text or in parts.
convert_time(Stamp, String) :- format_time(string(String), '%a %b %e %H:%M:%S %Y', Stamp).

convert_time(Stamp, Year, Month, Day, Hour, Minute, Second, Milliseconds) :-
    stamp_date_time(Stamp, date(Year, Month, Day, Hour, Minute, Exact, _, _, _), local),
    Second is truncate(Exact),
    Milliseconds is round((Exact - Second) * 1000).

%! export_list(+Module, -Indicators)
%! current_module(?Module, ?File)
%  Old forms of module_property/2.
export_list(Module, Indicators) :- module_property(Module, exports(Indicators)).
current_module(Module, File) :- module_property(Module, file(File)).
