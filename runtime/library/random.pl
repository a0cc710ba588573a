:- module(random, [
    random/1, random/3, random_between/3, maybe/0, maybe/1, maybe/2, random_member/2, random_select/3,
    random_permutation/2, random_perm2/4, random_subseq/3, random_numlist/4, randset/3, randseq/3,
    getrand/1, setrand/1
]).

%! random(-Float)
%  A random float between 0 and 1.
random(Float) :- Float is random_float.

%! random(+Low, +High, -X)
%  A random number from Low up to High, which is excluded; an integer if both are.
random(Low, High, X) :-
    (   integer(Low), integer(High)
    ->  X is Low + random(High - Low)
    ;   must_be(number, Low),
        must_be(number, High),
        X is Low + (High - Low) * random_float
    ).

%! random_between(+Low, +High, -N)
%  A random integer from Low to High.
random_between(Low, High, N) :-
    '$expect'(integer, Low, random_between/3),
    '$expect'(integer, High, random_between/3),
    Low =< High,
    N is Low + random(High - Low + 1).

%! maybe
%! maybe(+Probability)
%! maybe(+K, +N)
%  Succeeds half of the time, with Probability, or K times in N.
maybe :- random(2) =:= 0.

maybe(Probability) :- must_be(between(0.0, 1.0), Probability), random_float < Probability.

maybe(K, N) :- must_be(nonneg, N), must_be(between(0, N), K), random(N) < K.

%! random_member(-X, +List)
%  A random element of List.
random_member(X, List) :- random_index(List, random_member/2, Index), nth0(Index, List, X).

random_index(List, Caller, Index) :-
    '$expect'(list, List, Caller),
    length(List, Length),
    Length > 0,
    Index is random(Length).

%! random_select(?X, ?List, ?Rest)
%  Takes a random element from List, or puts X at a random place in Rest.
random_select(X, List, Rest) :-
    ( is_list(Rest), \+ is_list(List) -> Whole = [X|Rest] ; Whole = List ),
    random_index(Whole, random_select/3, Index),
    nth0(Index, List, X, Rest).

%! random_permutation(?List, ?Shuffled)
%  The lists have the same elements in a random order.
random_permutation(List, Shuffled) :-
    (   \+ is_list(List), is_list(Shuffled)
    ->  shuffle(Shuffled, List)
    ;   '$expect'(list, List, random_permutation/2),
        shuffle(List, Shuffled)
    ).

shuffle(List, Shuffled) :-
    map_list_to_pairs(random_key, List, Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Shuffled).

random_key(_, Key) :- Key is random(0x800000000000000).

%! random_perm2(?A, ?B, ?X, ?Y)
%  X and Y are A and B in a random order.
random_perm2(A, B, X, Y) :- ( maybe -> X = A, Y = B ; X = B, Y = A ).

%! random_subseq(+List, -Some, -Others)
%  Shares out the elements of List at random, in order.
random_subseq(List, Some, Others) :-
    '$expect'(list, List, random_subseq/3),
    partition(chosen(0.5), List, Some, Others).

chosen(Probability, _) :- maybe(Probability).

%! random_numlist(+Probability, +Low, +High, -List)
%  List has each integer from Low to High with Probability.
random_numlist(Probability, Low, High, List) :-
    findall(N, ( between(Low, High, N), maybe(Probability) ), List).

%! randset(+K, +N, -Set)
%! randseq(+K, +N, -List)
%  K different random integers from 1 to N, in ascending or in random order.
randset(K, N, Set) :-
    must_be(nonneg, K),
    K =< N,
    First is N - K + 1,
    sample(First, N, t, Chosen),
    assoc_to_keys(Chosen, Set).

randseq(K, N, List) :- randset(K, N, Set), shuffle(Set, List).

% Floyd's algorithm, from Bentley, "Programming pearls: a sample of brilliance".
sample(Top, N, Chosen0, Chosen) :-
    (   Top > N
    ->  Chosen = Chosen0
    ;   Drawn is random(Top) + 1,
        ( get_assoc(Drawn, Chosen0, _) -> New = Top ; New = Drawn ),
        put_assoc(New, Chosen0, chosen, Chosen1),
        Next is Top + 1,
        sample(Next, N, Chosen1, Chosen)
    ).

%! getrand(-State)
%! setrand(+State)
%  Saves or restores the state of the generator.
getrand(State) :- random_property(state(State)).

setrand(State) :- set_random(state(State)).
