#![deny(warnings)]

hornc_macro::prolog! {
    struct Rules;

    parent(tom, bob).
    older(X, Y) :- parnet(X, Y).
    lonely(Once).
}

fn main() {
    let _ = Rules::new();
}
