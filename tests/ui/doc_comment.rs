hornc_macro::prolog! {
    struct Rules;

    /// Not a Prolog comment.
    fact.
}

fn main() {}
