macro_rules! fact {
    ($value:tt) => {
        hornc_macro::prolog! {
            struct Rules;

            fact($value).
        }
    };
}

fact!(1);

fn main() {}
