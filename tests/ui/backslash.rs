hornc_macro::prolog! {
    struct Rules;

    absent(X) :- \+ X.
}

fn main() {}
