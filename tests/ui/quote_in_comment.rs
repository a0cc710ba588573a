hornc_macro::prolog! {
    struct Rules;

    % A 3 " nail.
    nail(3). % A 4 " nail.
}

fn main() {}
