hornc_macro::prolog! {
    struct Rules;

    city('New York').
}

fn main() {}
