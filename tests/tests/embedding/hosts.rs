//! Predicates that a program declares, and that its host must supply.

use hornc_runtime::{Error, PredicateError, Result, Term};

use crate::formal;

hornc_macro::prolog! {
    struct Door;

    :- dynamic banned/1, groups/2, badge/3, note/1.

    %! host banned(+User:atom) is semidet.
    %! host groups(+User:atom, -Group:atom) is nondet.
    %! host badge(+User:atom, -Valid:boolean, -Floors:list(string)) is semidet.
    %! host note(+What) is det.

    %! allowed(+Host:atom) is semidet.
    allowed(User) :- not banned(User).

    %! group(+User:atom, -Group:atom) is nondet.
    group(User, Group) :- setup_call_cleanup(true, (groups(User, Group) ; Group = all), note(done)).

    %! floors(+User:atom, -Floors) is semidet.
    floors(User, Floors) :- badge(User, true, Floors).
}

struct Request<'a> {
    banned: &'a [&'a str],
    notes: &'a mut Vec<String>,
}

impl DoorHost for Request<'_> {
    fn banned(&mut self, user: String) -> Result<bool, PredicateError> {
        match &*user {
            "error" => Err("no database".into()),
            "panic" => panic!("no luck"),
            user => Ok(self.banned.contains(&user)),
        }
    }

    fn groups(&mut self, user: String) -> Result<Vec<String>, PredicateError> {
        Ok(vec![user, "staff".into()])
    }

    fn badge(&mut self, user: String) -> Result<Option<(bool, Vec<String>)>, PredicateError> {
        Ok((user != "guest").then(|| (user == "ann", vec!["B".into()])))
    }

    fn note(&mut self, what: Term) -> Result<(), PredicateError> {
        self.notes.push(what.to_string());
        Ok(())
    }
}

#[test]
fn each_call_borrows_its_own_host() -> Result<()> {
    let (mut door, mut notes) = (Door::new()?, Vec::new());
    for name in ["ann", "bob"].map(String::from) {
        let request = &mut Request { banned: &[&name], notes: &mut notes };
        assert_eq!(door.allowed(request, "ann")?, name == "bob");
        assert!(door.query(request, "banned(X), note(X)").bind("X", &name).holds()?);
    }
    assert_eq!(notes, ["ann", "bob"]);
    Ok(())
}

#[test]
fn each_determinism_has_its_answers() -> Result<()> {
    let (mut door, mut notes) = (Door::new()?, Vec::new());
    let request = &mut Request { banned: &[], notes: &mut notes };
    assert_eq!(door.group(request, "ann").collect::<Result<Vec<_>>>()?, ["ann", "staff", "all"]);
    assert_eq!(door.group(request, "bob").next().transpose()?.as_deref(), Some("bob"));
    assert_eq!(door.floors(request, "ann")?, Some(Term::list([Term::string("B")])));
    assert_eq!((door.floors(request, "bob")?, door.floors(request, "guest")?), (None, None));
    assert_eq!(notes, ["done", "done"]);
    Ok(())
}

#[test]
fn trouble_in_the_host_is_never_a_failure() -> Result<()> {
    let mut door = Door::new()?;
    let request = &mut Request { banned: &[], notes: &mut Vec::new() };
    assert_eq!(formal(door.allowed(request, "error")), r#"rust_error("no database")"#);
    assert_eq!(formal(door.allowed(request, "panic")), r#"rust_panic("no luck")"#);
    assert_eq!(formal(door.query(request, "allowed(1)").holds()), "type_error(text,1)");

    // Even an iterator that is leaked leaves no host behind.
    let mut groups = door.group(request, "ann");
    assert!(groups.next().is_some());
    std::mem::forget(groups);
    assert_eq!(
        formal(door.engine().query("allowed(ann)").holds()),
        "existence_error(host_predicate,banned/1)"
    );
    assert!(request.notes.is_empty());
    Ok(())
}

hornc_macro::prolog! {
    struct Eager;

    %! host ready is semidet.
    :- dynamic ready/0.
    :- initialization(not(ready)).
}

#[test]
fn a_program_has_no_host_while_it_starts() {
    let error: Error = Eager::new().unwrap_err();
    assert!(error.to_string().contains("host_predicate `ready/0' does not exist"), "{error}");
}

#[test]
fn an_iterator_gives_back_the_variables_of_its_inputs() -> Result<()> {
    let mut engine = hornc_runtime::Engine::new()?;
    engine.define_many("parts", |parts: Vec<Term>| Ok(parts))?;
    assert_eq!(crate::all(&mut engine, "parts([f(X), g(X), f(X)], f(1))"), ["1", "1"]);
    Ok(())
}
