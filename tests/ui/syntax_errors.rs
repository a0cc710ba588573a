hornc_macro::prolog! {
    struct Rules;

    fine(1).
    broken(a b).
    also(broken) :- , fine(1).
}

fn main() {}
