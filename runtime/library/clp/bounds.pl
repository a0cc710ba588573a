:- module(bounds, [
    op(760, yfx, #<==>), op(750, xfy, #==>), op(750, yfx, #<==), op(740, yfx, #\/), op(730, yfx, #\),
    op(720, yfx, #/\), op(710, fy, #\), op(700, xfx, #>), op(700, xfx, #<), op(700, xfx, #>=),
    op(700, xfx, #=<), op(700, xfx, #=), op(700, xfx, #\=), op(700, xfx, in), op(700, xfx, ins),
    op(450, xfx, ..), op(760, yfx, #<=>), op(750, xfy, #=>), op(750, yfx, #<=),
    (#<=>)/2, (#=>)/2, (#<=)/2
]).

% The older name of library(clpfd), whose predicates load on demand.

%! ?P #<=> ?Q
%! ?P #=> ?Q
%! ?P #<= ?Q
%  The older spellings of `#<==>`, `#==>` and `#<==`.
P #<=> Q :- P #<==> Q.
P #=> Q :- P #==> Q.
P #<= Q :- P #<== Q.
