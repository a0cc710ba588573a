% Reads 2,000 orders, and then 200 times prices each and adds them up by region, in functional notation.

:- use_module(library(http/json)).
:- include(orders).
:- initialization(main, main).

main :-
    orders_text(2000, Text),
    atom_json_dict(Text, Orders, [value_string_as(atom)]),
    forall(between(1, 199, _), report(Orders, _)),
    report(Orders, Report),
    forall(member(Region, [r0, r3, r6]), ( print(Report.Region), nl )).

report(Orders, Report) :- maplist(priced, Orders, Priced), foldl(add_order, Priced, regions{}, Report).

priced(Order, Priced) :-
    foldl(add_line, Order.lines, 0, Cents),
    ( Order.rush == true -> Fee = 500 ; Fee = 0 ),
    Total is Cents + Fee,
    Priced = Order.put(total, Total).

add_line(Line, Sum0, Sum) :- Sum is Sum0 + Line.count * Line.cents.

add_order(Order, Report0, Report) :-
    Region = Order.customer.region,
    ( get_dict(Region, Report0, Old) -> true ; Old = sums{orders: 0, cents: 0, most: 0} ),
    sums{orders: Orders0, cents: Cents0} :< Old,
    Orders is Orders0 + 1,
    Cents is Cents0 + Order.total,
    Most is max(Old.most, Order.total),
    put_dict(Region, Report0, Old.put(_{orders: Orders, cents: Cents, most: Most}), Report).
