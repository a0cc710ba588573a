:- module('$records', [
    recorda/2, recorda/3, recordz/2, recordz/3, recorded/2, recorded/3, current_key/1,
    '$erase_record'/1
]).

% record(Key, Number, Term, []), or record(Key, Number, _, Term-Pairs) if Term has attributes, which must be back
% before it is unified. A compound key is stored with fresh arguments.
:- dynamic record/4.

%! recorda(+Key, +Term)
%! recorda(+Key, +Term, -Reference)
%  Records Term before the others under Key.
recorda(Key, Term) :- recorda(Key, Term, _).

recorda(Key, Term, Reference) :-
    new_record(Key, Stored, Number, Reference, recorda/3),
    packed(Term, Plain, Held),
    asserta(record(Stored, Number, Plain, Held)).

%! recordz(+Key, +Term)
%! recordz(+Key, +Term, -Reference)
%  Records Term after the others under Key.
recordz(Key, Term) :- recordz(Key, Term, _).

recordz(Key, Term, Reference) :-
    new_record(Key, Stored, Number, Reference, recordz/3),
    packed(Term, Plain, Held),
    assertz(record(Stored, Number, Plain, Held)).

packed(Term, Plain, Held) :-
    '$attribute_pairs'(Term, Pairs),
    ( Pairs == [] -> Plain = Term, Held = [] ; Held = Term-Pairs ).

unpacked([], _).
unpacked(Stored-Pairs, Term) :- '$restore_attributes'(Pairs), Term = Stored.

new_record(Key, Stored, Number, Reference, Caller) :-
    '$expect'(nonvar, Key, Caller),
    '$expect'(var, Reference, Caller),
    functor(Key, Name, Arity),
    functor(Stored, Name, Arity),
    flag('$records', Number, Number + 1),
    Reference = '$record'(Number).

%! recorded(?Key, ?Term)
%! recorded(?Key, ?Term, ?Reference)
%  Term is recorded under Key.
recorded(Key, Term) :- record(Key, _, Term, Held), unpacked(Held, Term).

recorded(Key, Term, Reference) :-
    (   Reference = '$record'(Number)
    ->  record(Key, Number, Term, Held), unpacked(Held, Term)
    ;   throw(error(type_error(db_reference, Reference), context(recorded/3, _)))
    ).

'$erase_record'(Number) :- retract(record(_, Number, _, _)), !.

%! current_key(?Key)
%  Something is recorded under Key.
current_key(Key) :- distinct(Key, record(Key, _, _, _)).
