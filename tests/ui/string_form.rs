hornc_macro::prolog! {
    struct Rules = r#"
        fine(1).
        broken(a b).
    "#;
}

fn main() {}
