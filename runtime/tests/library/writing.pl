:- op(200, yf, squared), op(700, xfx, 'is near'), op(200, fy, ~).

out(Goal, Text) :- with_output_to(string(Text), Goal).

portray(secret(_)) :- write('<hidden>').

:- dynamic stock/2, nothing/0.
stock(bolt, [1, 'M6']).
stock(A, B) :- part(A, C), ( C > 1 -> B = many ; \+ gone(A), B = "few" ).
