hornc_macro::prolog! {
    struct Rules;

    weight(1.).
}

fn main() {}
