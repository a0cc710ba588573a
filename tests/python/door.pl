:- dynamic banned/1, group/2.
%! host banned(+User:atom) is semidet.
%! host group(+User:atom, -Group:atom) is nondet.

%! allowed(+User:atom) is semidet.
allowed(User) :- \+ banned(User), group(User, staff).
