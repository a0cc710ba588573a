% The atoms of these answers are made at run time, and only the tables hold them.
:- table word/1, longest(max).

word(Word) :- atom_concat(a, b, Word).
word(Word) :- word(Short), atom_length(Short, Length), Length < 4, atom_concat(Short, Length, Word).

longest(Term) :- word(Word), atom_concat(Word, s, Name), Term =.. [Name, "text", 1.0e100].
