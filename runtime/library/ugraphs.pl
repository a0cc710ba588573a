:- module(ugraphs, [
    vertices_edges_to_ugraph/3, vertices/2, edges/2, add_vertices/3, del_vertices/3, add_edges/3,
    del_edges/3, neighbours/3, neighbors/3, transpose_ugraph/2, complement/2, compose/3, ugraph_union/3,
    reachable/3, transitive_closure/2, top_sort/2, top_sort/3, connect_ugraph/3
]).

% A graph is an ordered list of Vertex-Neighbours, where Neighbours is an ordered set.

%! vertices_edges_to_ugraph(+Vertices, +Edges, -Graph)
%  Graph has Vertices, the `From-To` Edges and their ends.
vertices_edges_to_ugraph(Vertices, Edges, Graph) :-
    sort(Edges, Sorted),
    pairs_keys_values(Sorted, Froms, Tos),
    append([Vertices, Froms, Tos], Named),
    sort(Named, All),
    group_pairs_by_key(Sorted, Sources),
    maplist(isolated, All, Bare),
    ugraph_union(Bare, Sources, Graph).

isolated(Vertex, Vertex-[]).

%! vertices(+Graph, -Vertices)
%! edges(+Graph, -Edges)
%  The vertices, or the `From-To` edges, in order.
vertices(Graph, Vertices) :- pairs_keys(Graph, Vertices).

edges([], []).
edges([From-Tos|Graph], Edges) :- foldl(edge(From), Tos, Edges, Rest), edges(Graph, Rest).

edge(From, To, [From-To|Edges], Edges).

%! add_vertices(+Graph0, +Vertices, -Graph)
%! del_vertices(+Graph0, +Vertices, -Graph)
%  Adds vertices, or removes them with their edges.
add_vertices(Graph0, Vertices, Graph) :-
    vertices_edges_to_ugraph(Vertices, [], New),
    ugraph_union(Graph0, New, Graph).

del_vertices(Graph0, Vertices, Graph) :- sort(Vertices, Gone), convlist(surviving(Gone), Graph0, Graph).

surviving(Gone, Vertex-Old, Vertex-New) :- \+ ord_memberchk(Vertex, Gone), ord_subtract(Old, Gone, New).

%! add_edges(+Graph0, +Edges, -Graph)
%! del_edges(+Graph0, +Edges, -Graph)
%  Adds edges with their ends, or removes edges.
add_edges(Graph0, Edges, Graph) :- vertices_edges_to_ugraph([], Edges, New), ugraph_union(Graph0, New, Graph).

del_edges(Graph0, Edges, Graph) :-
    edges(Graph0, Old),
    sort(Edges, Gone),
    ord_subtract(Old, Gone, Kept),
    with_edges(Graph0, Kept, Graph).

with_edges(Graph0, Edges, Graph) :- vertices(Graph0, Vertices), vertices_edges_to_ugraph(Vertices, Edges, Graph).

%! neighbours(+Vertex, +Graph, -Neighbours)
%! neighbors(+Vertex, +Graph, -Neighbours)
%  The vertices that the edges from Vertex lead to.
neighbours(Vertex, [V-Ns|Graph], Neighbours) :-
    ( V == Vertex -> Neighbours = Ns ; neighbours(Vertex, Graph, Neighbours) ).

neighbors(Vertex, Graph, Neighbours) :- neighbours(Vertex, Graph, Neighbours).

%! transpose_ugraph(+Graph, -Transposed)
%  Reverses every edge.
transpose_ugraph(Graph, Transposed) :-
    edges(Graph, Edges),
    transpose_pairs(Edges, Reversed),
    with_edges(Graph, Reversed, Transposed).

%! complement(+Graph, -Complement)
%  Complement joins the different vertices that Graph does not.
complement(Graph, Complement) :- vertices(Graph, All), maplist(others(All), Graph, Complement).

others(All, Vertex-Ns, Vertex-Others) :- ord_add_element(Ns, Vertex, Near), ord_subtract(All, Near, Others).

%! compose(+First, +Second, -Graph)
%  An edge of Graph is one of First followed by one of Second.
compose(First, Second, Graph) :-
    vertices(Second, Vertices),
    add_vertices(First, Vertices, Starts),
    ord_list_to_assoc(Second, Index),
    maplist(one_step_on(Index), Starts, Graph).

one_step_on(Index, Vertex-Ns, Vertex-Ends) :- convlist(successors(Index), Ns, Sets), ord_union(Sets, Ends).

successors(Index, Vertex, Ns) :- get_assoc(Vertex, Index, Ns).

%! ugraph_union(+Graph1, +Graph2, -Graph)
%  Graph has the vertices and edges of both.
ugraph_union([], Graph, Graph).
ugraph_union([V-Vs|Graph1], Graph2, Graph) :-
    (   Graph2 = [W-Ws|Rest2]
    ->  compare(Order, V, W),
        (   Order == (<) -> Graph = [V-Vs|Rest], ugraph_union(Graph1, Graph2, Rest)
        ;   Order == (>) -> Graph = [W-Ws|Rest], ugraph_union(Rest2, [V-Vs|Graph1], Rest)
        ;   ord_union(Vs, Ws, Ns), Graph = [V-Ns|Rest], ugraph_union(Graph1, Rest2, Rest)
        )
    ;   Graph = [V-Vs|Graph1]
    ).

%! reachable(+Vertex, +Graph, -Vertices)
%  Vertices is Vertex and all that paths from it lead to.
reachable(Vertex, Graph, Vertices) :- ord_list_to_assoc(Graph, Index), explore([Vertex], Index, t, Vertices).

explore([], _, Seen, Vertices) :- assoc_to_keys(Seen, Vertices).
explore([Vertex|Queue], Index, Seen0, Vertices) :-
    (   get_assoc(Vertex, Seen0, _)
    ->  explore(Queue, Index, Seen0, Vertices)
    ;   get_assoc(Vertex, Index, Ns),
        put_assoc(Vertex, Seen0, seen, Seen),
        append(Ns, Queue, Next),
        explore(Next, Index, Seen, Vertices)
    ).

%! transitive_closure(+Graph, -Closure)
%  Closure has an edge wherever Graph has a path.
transitive_closure(Graph, Closure) :- ord_list_to_assoc(Graph, Index), maplist(closed(Index), Graph, Closure).

closed(Index, Vertex-Ns, Vertex-All) :- explore(Ns, Index, t, All).

%! top_sort(+Graph, -Sorted)
%! top_sort(+Graph, ?Tail, -Sorted)
%  Sorted has the vertices with every edge pointing forwards. Fails if there is a cycle.
top_sort(Graph, Sorted) :-
    transpose_ugraph(Graph, Incoming),
    maplist(waiting, Graph, Incoming, Entries),
    ord_list_to_assoc(Entries, Waiting),
    convlist(source, Incoming, Ready),
    release(Ready, Waiting, Sorted),
    same_length(Graph, Sorted).

top_sort(Graph, Tail, Sorted) :- top_sort(Graph, Vertices), append(Vertices, Tail, Sorted).

waiting(Vertex-Ns, Vertex-Before, Vertex-(Count-Ns)) :- length(Before, Count).

source(Vertex-[], Vertex).

release([], _, []).
release([Vertex|Ready0], Waiting0, [Vertex|Sorted]) :-
    get_assoc(Vertex, Waiting0, _-Ns),
    foldl(one_edge_fewer, Ns, Ready0-Waiting0, Ready-Waiting),
    release(Ready, Waiting, Sorted).

one_edge_fewer(Vertex, Ready0-Waiting0, Ready-Waiting) :-
    get_assoc(Vertex, Waiting0, Count0-Ns, Waiting, Count-Ns),
    Count is Count0 - 1,
    ( Count =:= 0 -> Ready = [Vertex|Ready0] ; Ready = Ready0 ).

%! connect_ugraph(+Graph0, -Start, -Graph)
%  Adds a vertex Start, ordered before the others, with an edge to each of them.
connect_ugraph([], 0, []).
connect_ugraph([First-Ns|Rest], Start, [Start-Vertices, First-Ns|Rest]) :-
    vertices([First-Ns|Rest], Vertices),
    ( number(First) -> Start is First - 1 ; Start = -1 ).
