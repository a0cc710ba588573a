:- module(backcomp, [
    concat_atom/2, concat_atom/3, concat/3, string_to_atom/2, string_to_list/2, checklist/2, sublist/3,
    merge/3, merge_set/3, proper_list/1, free_variables/2, write_ln/1, flush/0, 'C'/3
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
