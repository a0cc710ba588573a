% Arithmetic of 62 to 128 bits, which compiled code does in line, and what lies just past it.
:- initialization(main, main).

main :-
    numlist(1, 5, Rounds), foldl([_, S0, S]>>splitmix(S0, S), Rounds, 1, State), print(State), nl,
    atom_codes(hornc, Codes), fnv(Codes, 14695981039346656037, Hash), print(Hash), nl,
    bits(0xF000000000000001, 0, Count), print(Count), nl,
    Huge is 1 << 127, Least is -Huge, Big is 1 << 64,
    forall(( member(A, [0, -3, Big, -9223372036854775808, Huge, Least, 2.5, 1 + 2]), member(B, [0, -1, 64, 130, Big]) ),
           ( findall(R, ( between(1, 9, N), catch(op(N, A, B, R), error(E, _), functor(E, R, _)) ), Rs), print(Rs), nl )).

splitmix(S0, S) :-
    A is (S0 + 0x9E3779B97F4A7C15) mod 2^64,
    B is ((A xor (A >> 30)) * 0xBF58476D1CE4E5B9) /\ ((1 << 64) - 1),
    S is ((B xor (B >> 27)) * 0x94D049BB133111EB) mod 2**64.

fnv([], Hash, Hash).
fnv([C|Cs], H0, H) :- H1 is ((H0 xor C) * 1099511628211) /\ 0xFFFFFFFFFFFFFFFF, fnv(Cs, H1, H).

bits(Board, N, N) :- Board =:= 0.
bits(Board, N0, N) :- Board =\= 0, Rest is Board /\ (Board - 1), N1 is N0 + 1, bits(Rest, N1, N).

op(1, A, B, R) :- R is A * B + 0x10000000000000000.
op(2, A, B, R) :- R is (A * A * 0x7FFFFFFFFFFFFFFF - B) /\ 0xFFFFFFFFFFFFFFFF.
op(3, A, B, R) :- R is (A - 0x10000000000000000) mod B.
op(4, A, B, R) :- R is (A + 0x4000000000000000) // B.
op(5, A, B, R) :- B < 1000, R is (A << B) mod 2^64.
op(6, A, B, R) :- B < 1000, R is ((A * 0x4000000000000001) >> B) /\ 255.
op(7, A, B, R) :- R is \ A xor -(B * 0x10000000000000000).
op(8, A, B, R) :- ( A + B > 0x18000000000000000 -> R = above ; R = within ).
op(9, A, _, same) :- 18446744073709551616 is A + 0x10000000000000000.
