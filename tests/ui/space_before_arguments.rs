hornc_macro::prolog! {
    struct Rules;

    likes (ann, tea).
}

fn main() {}
