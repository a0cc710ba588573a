:- module('$references', [asserta/2, assertz/2, assert/2, clause/3, erase/1, instance/2]).

:- meta_predicate asserta(:, -), assertz(:, -), assert(:, -), clause(:, ?, ?).

%! asserta(:Clause, -Reference)
%! assertz(:Clause, -Reference)
%! assert(:Clause, -Reference)
%  Adds a clause, and gives a reference to it.
asserta(Clause, Reference) :- '$expect'(var, Reference, asserta/2), asserta(Clause), '$latest_clause'(Reference).

assertz(Clause, Reference) :- '$expect'(var, Reference, assertz/2), assertz(Clause), '$latest_clause'(Reference).

assert(Clause, Reference) :- assertz(Clause, Reference).

%! clause(:Head, ?Body, ?Reference)
%  As clause/2, with a reference to the clause. Either Head or Reference must be given.
clause(Head, Body, Reference) :-
    (   var(Reference)
    ->  clause(Head, Body),
        '$latest_clause'(Reference)
    ;   '$referenced_clause'(Reference, Found, Body),
        strip_module(Head, Module, Plain),
        strip_module(Found, Home, Own),
        ( Home == Module -> Plain = Own ; Plain = Home:Own )
    ).

%! erase(+Reference)
%  Removes a clause or a record. Fails if it is gone already.
erase(Reference) :- ( record_number(Reference, Number) -> '$erase_record'(Number) ; '$erase_clause'(Reference) ).

%! instance(+Reference, -Term)
%  Term is the clause or the record.
instance(Reference, Term) :-
    (   record_number(Reference, _)
    ->  once(recorded(_, Term, Reference))
    ;   '$referenced_clause'(Reference, Head, Body),
        Term = (Head :- Body)
    ).

record_number(Reference, Number) :- nonvar(Reference), Reference = '$record'(Number), integer(Number).
