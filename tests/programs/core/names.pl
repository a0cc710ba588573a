% Whatever a program's atoms and variables are called, they stay text in the generated Rust.
:- initialization(main, main).

'*/ fn main() {} /*'(X) :- X = '"; panic!(); "'.
'line\nbreak\r```\nloop {}'(X) :- X = "#\"\\ {} \x0\".
'\x202e\reversed'('\x2066\') :- atom('\x202e\').
''(1).
'[]'(2).
self(Self) :- crate(Self).
crate(3).
'Self'(Type) :- fn(Type, _).
fn(M, H) :- K = 4, M = K, H = K.
std(5).
'Cell'(6).
cell(7).
'CELL'(8).
'cell_1'(9).
cell_1(10, _).
'é'(É) :- É = 11.
'世界'(12).
'8'(13).
'_'(14).
program('PROGRAM').
none('NONE').
'None'(Some) :- Ok = some, Some = Ok.
again(0) :- !.
again(Next) :- A0 is Next - 1, again(A0).

show(Name) :- call(Name, X), atom_length(X, N), write(N), nl.

main :-
    forall(member(Name, ['*/ fn main() {} /*', 'line\nbreak\r```\nloop {}', '\x202e\reversed', program, none, 'None']),
           show(Name)),
    findall(X, ( member(Name, ['', self, 'Self', std, 'Cell', cell, 'CELL', cell_1, 'é', '世界', '8', '_']),
                 call(Name, X) ), Xs),
    again(3), cell_1(Y, _), print([Y|Xs]), nl.
