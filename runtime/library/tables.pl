:- module(tables, [
    abolish_table_pred/1, abolish_table_call/1, abolish_table_call/2, abolish_table_subgoals/2, tfindall/3, 't not'/1,
    get_call/3, get_calls/3, get_returns/2, get_returns/3, get_returns_and_tvs/3, get_returns_and_dls/3,
    get_returns_for_call/2, get_residual/2, set_pil_on/0, set_pil_off/0, op(900, fy, tnot)
]).

% XSB's predicates on tables. A template is ret(Variables...), for the variables of a table's call.

:- meta_predicate abolish_table_pred(:), abolish_table_call(:), abolish_table_call(:, +), abolish_table_subgoals(:, +),
    tfindall(?, 0, -), 't not'(0), get_call(:, -, -), get_calls(:, -, -), get_returns_and_dls(+, ?, :),
    get_returns_for_call(:, ?), get_residual(:, -).

%! abolish_table_pred(:Predicate)
%  Forgets the tables of a predicate, given by a head or by `Name/Arity`.
abolish_table_pred(Qualified) :-
    strip_module(Qualified, Module, Predicate),
    '$expect'(callable, Predicate, abolish_table_pred/1),
    ( Predicate = _/_ -> pi_head(Predicate, Head) ; most_general_goal(Predicate, Head) ),
    abolish_table_subgoals(Module:Head).

%! abolish_table_call(:Goal)
%! abolish_table_call(:Goal, +Options)
%! abolish_table_subgoals(:Goal, +Options)
%  The same as abolish_table_subgoals/1. The options change nothing.
abolish_table_call(Goal) :- abolish_table_subgoals(Goal).
abolish_table_call(Goal, _) :- abolish_table_subgoals(Goal).
abolish_table_subgoals(Goal, _) :- abolish_table_subgoals(Goal).

%! tfindall(?Template, :Goal, -Answers)
%! 't not'(:Goal)
%  Old names of findall/3 and tnot/1.
tfindall(Template, Goal, Answers) :- findall(Template, Goal, Answers).
't not'(Goal) :- tnot(Goal).

%! get_call(:Goal, -Table, -Template)
%  Table is that of this variant of a call.
get_call(Qualified, Table, Template) :-
    '$find_table'(Qualified, Table),
    strip_module(Qualified, _, Goal),
    '$table_call'(Table, _, Goal, Template).

%! get_calls(:Goal, -Table, -Template)
%  Table is one whose call unifies with Goal.
get_calls(Goal, Table, Template) :- '$unifying_table'(Goal, Table, Template).

%! get_returns(+Table, ?Template)
%! get_returns(+Table, ?Template, -Number)
%  Template is an answer of Table, which is true or undefined.
get_returns(Table, Template) :- returns(Table, _, Template, _).
get_returns(Table, Template, Number) :- returns(Table, Number, Template, _).

%! get_returns_and_tvs(+Table, ?Template, -Truth)
%  The same, with `t` for a true answer and `u` for an undefined one.
get_returns_and_tvs(Table, Template, Truth) :-
    returns(Table, _, Template, Conditions),
    ( Conditions == [] -> Truth = t ; Truth = u ).

%! get_returns_and_dls(+Table, ?Template, :Conditions)
%  The same, with a list of goals for each of the answer's conditions.
get_returns_and_dls(Table, Template, Qualified) :-
    strip_module(Qualified, Module, Lists),
    returns(Table, _, Template, Conditions),
    findall(Goals, ( member(Literals, Conditions), '$delayed_goals'(Literals, Module, Goals) ), Lists).

returns(Table, Number, Template, Conditions) :-
    '$expect'(integer, Table, get_returns/2),
    '$table_call'(Table, _, _, Template),
    '$table_return'(Table, Number, Template, Conditions).

%! get_returns_for_call(:Goal, ?Answer)
%  Answer is an answer in the table of this variant of a call.
get_returns_for_call(Goal, Answer) :-
    '$find_table'(Goal, Table),
    strip_module(Answer, _, Plain),
    '$table_call'(Table, _, Plain, Template),
    '$table_return'(Table, _, Template, _).

%! get_residual(:Goal, -Goals)
%  Goal is an answer in a table, and Goals is one of its conditions, or `[]` if it is true.
get_residual(Goal, Goals) :-
    strip_module(Goal, Module, _),
    '$unifying_table'(Goal, Table, Template),
    '$table_return'(Table, _, Template, Conditions),
    ( Conditions == [] -> Goals = [] ; member(Literals, Conditions), '$delayed_goals'(Literals, Module, Goals) ).

%! set_pil_on
%! set_pil_off
%  Do nothing, as in SWI-Prolog. They switch a trace in XSB.
set_pil_on.
set_pil_off.
