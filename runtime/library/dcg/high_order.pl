:- module(dcg_high_order, [sequence//2, sequence//3, sequence//5, optional//2, foreach//2, foreach//3]).

:- meta_predicate
    sequence(3, ?, ?, ?), sequence(3, //, ?, ?, ?), sequence(//, 3, //, //, ?, ?, ?),
    optional(//, //, ?, ?), foreach(0, //, ?, ?), foreach(0, //, //, ?, ?).

%! sequence(:Element, ?List)//
%! sequence(:Element, :Separator, ?List)//
%! sequence(:Start, :Element, :Separator, :End, ?List)//
%  Element for each member of List, the longest first, with Separator between them and Start and End around.
sequence(Element, List) --> elements(List, Element).

elements([X|Xs], Element) --> call(Element, X), elements(Xs, Element).
elements([], _) --> [].

sequence(Element, Separator, List) -->
    (   { List = [X|Xs] }, call(Element, X)
    *-> separated(Xs, Element, Separator)
    ;   { List = [] }
    ).

separated(List, Element, Separator) -->
    (   { List = [X|Xs] }, call_dcg(Separator)
    ->  call(Element, X),
        separated(Xs, Element, Separator)
    ;   { List = [] }
    ).

sequence(Start, Element, Separator, End, List) -->
    call_dcg(Start), sequence(Element, Separator, List), call_dcg(End), !.

%! optional(:Match, :Default)//
%  Match if it succeeds, or else Default.
optional(Match, Default) --> ( call_dcg(Match) -> [] ; call_dcg(Default) -> [] ).

%! foreach(:Generator, :Element)//
%! foreach(:Generator, :Element, :Separator)//
%  Element for each answer of Generator, with Separator between them.
foreach(Generator, Element) --> foreach(Generator, Element, []).

foreach(Generator, Element, Separator) -->
    {   '$free_variables'(Generator, Element, _, Shared),
        findall(Shared-Element, Generator, Instances)
    },
    sequence(instance(Shared), Separator, Instances).

instance(Shared, Shared-Element) --> call_dcg(Element).
