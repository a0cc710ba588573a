hornc_macro::prolog! {
    struct Rules;

    %! size(+Thing:atom, -Size:integer) is sometimes.
    %! size(+thing, -Size) is det.
    %! size(+Thing) is semidet.
    %! weight(+Thing, -Grams) is det.
    size(box, 3).
}

fn main() {}
