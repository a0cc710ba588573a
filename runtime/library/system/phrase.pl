:- module('$phrase', [phrase/2, phrase/3, call_dcg/3]).

:- meta_predicate phrase(//, ?), phrase(//, ?, ?), call_dcg(//, ?, ?).

%! phrase(:Body, ?List)
%! phrase(:Body, ?List, ?Rest)
%  The grammar body Body describes List, up to its end or up to Rest.
phrase(Body, List) :- phrase(Body, List, []).

phrase(Body, List, Rest) :-
    '$expect'(list_start, List, phrase/3),
    '$expect'(list_start, Rest, phrase/3),
    call_dcg(Body, List, Rest).

%! call_dcg(:Body, ?State0, ?State)
%  As phrase/3, for states that need not be lists.
call_dcg(Body, S0, S) :-
    (   '$dcg_control'(Body)
    ->  '$dcg_body'(Body, From, To, Goal),
        From = S0,
        To = S,
        call(Goal)
    ;   call(Body, S0, S)
    ).
