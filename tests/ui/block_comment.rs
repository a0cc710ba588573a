hornc_macro::prolog! {
    struct Rules;

    pair([a, /* b, */ c]).
}

fn main() {}
