:- use_module(library(dcg/basics)).
:- use_module(library(dcg/high_order)).

peek(X), [X] --> [X].

committed --> [a], !.
committed --> [].

greeting(Name) --> "hello", blanks, nonblanks(Codes), { atom_codes(Name, Codes) }.
