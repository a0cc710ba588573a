:- multifile error:has_type/2.

error:has_type(even, N) :- integer(N), N mod 2 =:= 0.

program:opt_type(n, count, integer).
program:opt_type(v, verbose, boolean).
program:opt_type(verbose, verbose, boolean).
program:opt_type(name, name, atom).
