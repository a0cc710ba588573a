//! Prolog written inline. Each mode line becomes a method.

hornc_macro::prolog! {
    pub struct Family;

    %! ancestor(+Elder:atom, -Younger:atom) is nondet.
    ancestor(X, Y) :- parent(X, Y).
    ancestor(X, Z) :- parent(X, Y), ancestor(Y, Z).

    %! childless(+Person:atom) is semidet.
    childless(X) :- not parent(X, _).

    parent(tom, bob).
    parent(bob, ann).
}

fn main() -> hornc_runtime::Result<()> {
    let mut family = Family::new()?;
    let names: Vec<String> = family.ancestor("tom").collect::<Result<_, _>>()?;
    println!("tom is an ancestor of {}", names.join(" and "));
    println!("ann is childless: {}", family.childless("ann")?);

    for answer in family.query("parent(Parent, Child)").bind("Child", "ann") {
        println!("ann's parent is {}", answer?.get::<String>("Parent")?);
    }
    Ok(())
}
