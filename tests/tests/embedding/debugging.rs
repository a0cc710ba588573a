//! What a host can learn of a compiled program's run.

use std::sync::mpsc::channel;

use hornc_runtime::{Engine, Options, Port};

hornc_macro::prolog! {
    struct Loans;

    %! approved(+Income:integer, +Debt) is semidet.
    approved(Income, Debt) :- earns(Income), affords(Income, Debt).
    earns(Income) :- Income > 1000.
    affords(Income, Debt) :- Debt * 3 < Income.
}

#[test]
fn a_listener_learns_why_a_compiled_rule_fails() {
    let (mut loans, (sender, events)) = (Loans::new().unwrap(), channel());
    assert!(loans.approved(3000, 10).unwrap());
    loans.trace(move |event| sender.send(event).unwrap()).unwrap();
    assert!(!loans.approved(3000, 1500).unwrap());
    let failures = events.try_iter().filter(|event| event.port == Port::Fail).map(|event| event.to_string());
    assert_eq!(
        failures.collect::<Vec<_>>(),
        ["Fail: (3) 1500*3<3000", "Fail: (2) affords(3000,1500)", "Fail: (1) approved(3000,1500)"]
    );

    loans.stop_tracing().unwrap();
    assert!(loans.approved(3000, 10).unwrap());
    assert_eq!(events.try_iter().count(), 0);
}

#[test]
fn only_debug_mode_leaves_a_backtrace() {
    let mut loans = Loans::with_options(Options::new().debug(true)).unwrap();
    assert!(loans.approved(3000, "some").is_err());
    assert_eq!(
        loans.backtrace().unwrap(),
        "[3] some*3<3000\n[2] affords(3000, some)\n[1] approved(3000, some)"
    );

    let mut loans = Loans::new().unwrap();
    assert!(loans.approved(3000, "some").is_err());
    assert_eq!(loans.backtrace(), None);
}

#[test]
fn consulted_rules_have_places() {
    let mut engine = Engine::with_options(Options::new().debug(true)).unwrap();
    engine.consult("p :-\n  q(0).\nq(X) :- 1 / X > 0.").unwrap();
    assert!(engine.query("p").holds().is_err());
    assert_eq!(
        engine.backtrace().unwrap(),
        "[3] 1/0>0 at text:3\n[2] q(0) at text:3\n[1] p at text:2\n3 | q(X) :- 1 / X > 0.\n  |         ^^^^^^^^^"
    );
}
