:- module(error, [
    must_be/2, is_of_type/2, instantiation_error/1, uninstantiation_error/1, type_error/2, domain_error/2,
    existence_error/2, existence_error/3, permission_error/3, representation_error/1, resource_error/1,
    syntax_error/1
]).

%! instantiation_error(@Term)
%! uninstantiation_error(@Culprit)
%! type_error(+Type, @Culprit)
%! domain_error(+Domain, @Culprit)
%! existence_error(+Kind, @Culprit)
%! existence_error(+Kind, @Culprit, @Place)
%! permission_error(+Action, +Kind, @Culprit)
%! representation_error(+Limit)
%! resource_error(+Resource)
%! syntax_error(+Message)
%  Throws the error of that name.
instantiation_error(_) :- throw(error(instantiation_error, _)).
uninstantiation_error(Culprit) :- throw(error(uninstantiation_error(Culprit), _)).
type_error(Type, Culprit) :- throw(error(type_error(Type, Culprit), _)).
domain_error(Domain, Culprit) :- throw(error(domain_error(Domain, Culprit), _)).
existence_error(Kind, Culprit) :- throw(error(existence_error(Kind, Culprit), _)).
existence_error(Kind, Culprit, Place) :- throw(error(existence_error(Kind, Culprit, Place), _)).
permission_error(Action, Kind, Culprit) :- throw(error(permission_error(Action, Kind, Culprit), _)).
representation_error(Limit) :- throw(error(representation_error(Limit), _)).
resource_error(Resource) :- throw(error(resource_error(Resource), _)).
syntax_error(Message) :- throw(error(syntax_error(Message), _)).

%! must_be(+Type, @Term)
%  Throws an instantiation or type error unless Term is of Type, such as `integer`, `nonneg`, `list(atom)` or `oneof(Atoms)`.
must_be(Type, Term) :- ( is_of_type(Type, Term) -> true ; complain(Type, Term) ).

%! is_of_type(+Type, @Term)
%  Term is of Type.
is_of_type(Type, Term) :-
    (   var(Type) -> instantiation_error(Type)
    ;   test(Type, Term, Result) -> Result == true
    ;   \+ \+ has_type(Type, Term)
    ).

%! error:has_type(+Type, @Term)
%  The same. A program adds a type with a clause for this.
:- multifile has_type/2.
has_type(Type, Term) :- test(Type, Term, Result), !, Result == true.

% Fails only if the type is unknown.
test(any, _, true).
test(var, X, R) :- ( var(X) -> R = true ; R = false ).
test(nonvar, X, R) :- ( nonvar(X) -> R = true ; R = false ).
test(ground, X, R) :- ( ground(X) -> R = true ; R = false ).
test(acyclic, X, R) :- ( acyclic_term(X) -> R = true ; R = false ).
test(cyclic, X, R) :- ( cyclic_term(X) -> R = true ; R = false ).
test(atom, X, R) :- ( atom(X) -> R = true ; R = false ).
test(symbol, X, R) :- test(atom, X, R).
test(atomic, X, R) :- ( atomic(X) -> R = true ; R = false ).
test(constant, X, R) :- test(atomic, X, R).
test(callable, X, R) :- ( callable(X) -> R = true ; R = false ).
test(compound, X, R) :- ( compound(X) -> R = true ; R = false ).
test(string, X, R) :- ( string(X) -> R = true ; R = false ).
test(dict, X, R) :- ( is_dict(X) -> R = true ; R = false ).
test(number, X, R) :- ( number(X) -> R = true ; R = false ).
test(float, X, R) :- ( float(X) -> R = true ; R = false ).
test(integer, X, R) :- ( integer(X) -> R = true ; R = false ).
test(rational, X, R) :- ( rational(X) -> R = true ; R = false ).
test(nonneg, X, R) :- ( integer(X), X >= 0 -> R = true ; R = false ).
test(positive_integer, X, R) :- ( integer(X), X > 0 -> R = true ; R = false ).
test(negative_integer, X, R) :- ( integer(X), X < 0 -> R = true ; R = false ).
test(between(Low, High), X, R) :- ( in_range(Low, High, X) -> R = true ; R = false ).
test(boolean, X, R) :- ( ( X == true ; X == false ) -> R = true ; R = false ).
test(oneof(Terms), X, R) :- ( nonvar(X), \+ \+ memberchk(X, Terms) -> R = true ; R = false ).
test(pair, X, R) :- ( nonvar(X), X = _-_ -> R = true ; R = false ).
test(char, X, R) :- ( atom(X), atom_length(X, 1) -> R = true ; R = false ).
test(code, X, R) :- test(between(0, 0x10ffff), X, R).
test(chars, X, R) :- test(list(char), X, R).
test(codes, X, R) :- test(list(code), X, R).
test(text, X, R) :- ( ( atom(X) ; string(X) ; test(chars, X, true) ; test(codes, X, true) ) -> R = true ; R = false ).
test(list, X, R) :- ( is_list(X) -> R = true ; R = false ).
test(proper_list, X, R) :- test(list, X, R).
test(list(Type), X, R) :- ( is_list(X), all_of_type(X, Type) -> R = true ; R = false ).
test(list_or_partial_list, X, R) :- '$skip_list'(_, X, Tail), ( ( var(Tail) ; Tail == [] ) -> R = true ; R = false ).
test(stream, X, R) :- ( is_stream(X) -> R = true ; R = false ).

in_range(Low, High, X) :-
    ( integer(Low), \+ float(High) -> integer(X) ; number(X) ),
    X >= Low,
    ( High == infinite -> true ; X =< High ).

all_of_type([], _).
all_of_type([X|Xs], Type) :- is_of_type(Type, X), all_of_type(Xs, Type).

complain(Type, Term) :-
    (   \+ test(Type, Term, _), \+ ( clause(has_type(Type, _), Body), Body \= (test(_, _, _), _) ) -> existence_error(type, Type)
    ;   Type == var -> uninstantiation_error(Term)
    ;   ( var(Term) ; Type == ground ; Type == rational, \+ ground(Term) ) -> instantiation_error(Term)
    ;   list_type(Type, Name, Element)
    ->  '$skip_list'(_, Term, Tail),
        (   var(Tail) -> instantiation_error(Term)
        ;   Tail == [] -> member(X, Term), \+ is_of_type(Element, X), complain(Element, X)
        ;   type_error(Name, Term)
        )
    ;   type_error(Type, Term)
    ).

list_type(list, list, any).
list_type(proper_list, list, any).
list_type(list_or_partial_list, list, any).
list_type(list(Type), list(Type), Type).
list_type(chars, chars, char).
list_type(codes, codes, code).
