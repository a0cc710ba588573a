hornc_macro::prolog! {
    struct Door;

    :- dynamic banned/1, age/2.
    %! host banned(+User:atom) is semidet.
    %! host age(+User:atom, -Years:integer) is det.

    %! allowed(+User:atom) is semidet.
    allowed(User) :- not banned(User), age(User, Years), Years >= 18.
}

use hornc_runtime::PredicateError;

struct Request;

impl DoorHost for Request {
    fn banned(&mut self, _: i64) -> Result<bool, PredicateError> {
        Ok(false)
    }

    fn age(&mut self, _: String) -> Result<i64, PredicateError> {
        Ok(40)
    }
}

fn main() {}
