% A grammar. It translates a little English into first-order logic.
%
% Each phrase builds its meaning by unification: a determiner gets the meanings of its noun and of the
% rest of the sentence, and says how they combine. Number is passed around to make the words agree.

:- initialization(main).

:- op(700, xfy, &).
:- op(750, xfy, implies).

sentence(Meaning) -->
    noun_phrase(Number, X, Claim, Meaning),
    verb_phrase(Number, X, Claim).

noun_phrase(singular, Name, Claim, Claim) -->
    [Name],
    { person(Name) }.
noun_phrase(Number, X, Claim, Meaning) -->
    determiner(Number, X, Restriction, Claim, Meaning),
    word(noun, Number, Noun),
    { Kind =.. [Noun, X] },
    relative_clause(Number, X, Kind, Restriction).

relative_clause(_, _, Kind, Kind) --> [].
relative_clause(Number, X, Kind, Kind & Claim) -->
    [that],
    verb_phrase(Number, X, Claim).

verb_phrase(Number, X, Meaning) -->
    word(intransitive, Number, Verb),
    { Meaning =.. [Verb, X] }.
verb_phrase(Number, X, Meaning) -->
    word(transitive, Number, Verb),
    { Claim =.. [Verb, X, Y] },
    noun_phrase(_, Y, Claim, Meaning).

determiner(singular, X, P, Q, all(X, P implies Q)) --> [every].
determiner(plural, X, P, Q, all(X, P implies Q)) --> [all].
determiner(singular, X, P, Q, some(X, P & Q)) --> [a].
determiner(_, X, P, Q, not(some(X, P & Q))) --> [no].

word(Class, singular, Word) --> [Word], { lexicon(Class, Word, _) }.
word(Class, plural, Word) --> [Plural], { lexicon(Class, Word, Plural) }.

person(ada).
person(kurt).

lexicon(noun, logician, logicians).
lexicon(noun, theorem, theorems).
lexicon(noun, machine, machines).
lexicon(intransitive, halts, halt).
lexicon(intransitive, sleeps, sleep).
lexicon(transitive, proves, prove).
lexicon(transitive, builds, build).

translate(Text) :-
    atomic_list_concat(Words, ' ', Text),
    format("~w~n    ", [Text]),
    (   phrase(sentence(Meaning), Words)
    ->  numbervars(Meaning, 23, _),
        write_term(Meaning, [numbervars(true), spacing(next_argument)])
    ;   write('is not a sentence')
    ),
    nl.

main :-
    translate('ada builds a machine'),
    translate('every logician that proves a theorem sleeps'),
    translate('no machines that halt prove all theorems'),
    translate('all logicians sleeps').
