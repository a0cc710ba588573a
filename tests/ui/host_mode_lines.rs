hornc_macro::prolog! {
    struct Door;

    :- dynamic age/2, banned/1.
    %! host age(-Years, +User) is det.
    %! host banned(+User) is semidet.
    %! host banned(-User) is nondet.
    %! host staff(+User) is semidet.
    staff(ann).
}

fn main() {}
