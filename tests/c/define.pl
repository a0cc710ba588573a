:- dynamic banned/1.
%! host banned(+User:atom) is semidet.

%! allowed(+User:atom) is semidet.
allowed(User) :- \+ banned(User).
