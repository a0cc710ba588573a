hornc_macro::prolog! {
    struct Rules;

    city('york).
}

fn main() {}
