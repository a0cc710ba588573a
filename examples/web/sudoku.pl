% Solves Sudoku, for index.html. To try it:
%
%     hornc build sudoku.pl --js -o out
%     python3 -m http.server        # and open the address that it prints

:- use_module(library(clpfd)).

%! solution(+Clues:list(integer), -Digits:list(integer)) is nondet.
%  Both are the 81 squares, row by row. An empty square's clue is 0.
solution(Clues, Digits) :-
    maplist(clue_digit, Clues, Digits),
    Digits ins 1..9,
    length(Rows, 9),
    maplist([Row]>>length(Row, 9), Rows),
    append(Rows, Digits),
    transpose(Rows, Columns),
    boxes(Rows, Boxes),
    maplist(maplist(all_distinct), [Rows, Columns, Boxes]),
    labeling([ff], Digits).

clue_digit(Clue, Digit) :- ( Clue =:= 0 -> true ; Digit = Clue ).

boxes([], []).
boxes([[], [], []|Rows], Boxes) :- boxes(Rows, Boxes).
boxes([[A, B, C|Top], [D, E, F|Middle], [G, H, I|Bottom]|Rows], [[A, B, C, D, E, F, G, H, I]|Boxes]) :-
    boxes([Top, Middle, Bottom|Rows], Boxes).
