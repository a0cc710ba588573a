//! Rules in a file of their own, with facts and a predicate supplied from Rust.

use hornc_runtime::{Result, Term};

hornc_macro::prolog! {
    struct Access = include!("rust/access.pl");
}

fn main() -> Result<()> {
    let staff = [("Marie O'Neill", "chemist"), ("Sam", "guard")];
    for hour in [10, 23] {
        let mut access = Access::new()?;
        for (person, role) in staff {
            access.assert(Term::compound("role", [person, role]))?;
        }
        access.define("hour", move || Ok(hour))?;

        for (person, _) in staff {
            let doors: Vec<String> = access.may_open(person).collect::<Result<_>>()?;
            println!("at {hour}:00 {person} may open: {}", doors.join(", "));
        }
    }
    Ok(())
}
