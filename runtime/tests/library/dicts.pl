% Runs a goal that has functional notation.
dots(Goal) :- expand_goal(Goal, Expanded), call(Expanded).

written(Text, Written) :- term_string(Term, Text), numbervars(Term, 0, _), format(string(Written), "~q", [Term]).
