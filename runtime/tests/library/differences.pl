:- table guarded/1, thrower/1, endless/1, slow/1.

% Succeeds if Goal's last answer leaves no choice point.
ends_cleanly(Goal) :- findall(Last, setup_call_cleanup(true, Goal, Last = true), Lasts), last(Lasts, Last), Last == true.

guarded(0).
guarded(N) :- guarded(M), M < 3, catch(thrower(M), oops, true), N is M + 1.
thrower(_) :- guarded(_), throw(oops).

endless(Text) :- between(1, inf, N), format(string(Text), "~d~*c", [N, 100000, 0'x]).

slow(N) :- ( nb_current(hurry, true) -> between(1, 3, N) ; between(1, inf, N) ).

context(Goal, Context) :- catch(Goal, error(_, context(Context, _)), true).
