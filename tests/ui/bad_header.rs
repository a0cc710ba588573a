hornc_macro::prolog! {
    likes(ann, tea).
}

fn main() {}
