:- module(prolog_stack, [backtrace/1, get_prolog_backtrace/2, get_prolog_backtrace/3, print_prolog_backtrace/2]).

%! backtrace(+Most)
%  In debug mode, writes the innermost calls that are under way to `user_error`.
backtrace(Most) :- get_prolog_backtrace(Most, Backtrace), print_prolog_backtrace(user_error, Backtrace).

%! get_prolog_backtrace(+Most, -Backtrace)
%! get_prolog_backtrace(+Most, -Backtrace, +Options)
%  Backtrace is a list of lines for those calls, and is empty outside debug mode. Options are ignored.
get_prolog_backtrace(Most, Backtrace) :- ( '$debugger'(calls(Most, Lines)) -> Backtrace = Lines ; Backtrace = [] ).

get_prolog_backtrace(Most, Backtrace, _) :- get_prolog_backtrace(Most, Backtrace).

%! print_prolog_backtrace(+Stream, +Backtrace)
%  Writes what `get_prolog_backtrace/2` gave, or what `catch_with_backtrace/3` put in `prolog_stack(Backtrace)`.
print_prolog_backtrace(Stream, Backtrace) :-
    must_be(list, Backtrace),
    forall(member(Line, Backtrace), format(Stream, "  ~w~n", [Line])).
