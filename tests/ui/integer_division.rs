hornc_macro::prolog! {
    struct Rules;

    half(N, H) :- H is N // 2
        + 0.
}

fn main() {}
