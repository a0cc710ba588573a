% A JSON text of orders, such as a web shop might export. It is written with format/2, so that making it costs little.

orders_text(Count, Text) :-
    with_output_to(string(Text),
                   ( write('['), forall(between(1, Count, Id), ( ( Id > 1 -> write(',\n') ; true ), order(Id) )), write(']') )).

order(Id) :-
    Customer is Id * 7919 mod 200,
    Region is Id mod 7,
    ( Id mod 5 =:= 0 -> Rush = true ; Rush = false ),
    Weight is Id mod 97 / 8.0,
    format('{"id": ~d, "customer": {"name": "Customer ~d", "region": "r~d", "email": "c~d@example.org"}, \c
            "rush": ~w, "weight": ~3f, "note": null, "comment": "Leave at the door,\\n\\"please\\"", "lines": [',
           [Id, Customer, Region, Customer, Rush, Weight]),
    Last is Id mod 4,
    forall(between(0, Last, Line),
           ( Item is (Id + Line * 31) mod 500,
             Count is Line + 1,
             Cents is 99 + Item * 3,
             ( Line > 0 -> write(', ') ; true ),
             format('{"sku": "item-~d", "count": ~d, "cents": ~d}', [Item, Count, Cents]) )),
    write(']}').
