//! `library(clpfd)`: random models against plain enumeration, single behaviours, and limits.

use std::path::{Path, PathBuf};
use std::time::Duration;

use hornc_runtime::compiled::EMPTY;
use hornc_runtime::loader::Loader;
use hornc_runtime::machine::{Settings, Term};
use hornc_runtime::{Engine, Error, Options, Result};

const ENDLESS: [&str; 3] = ["endless(on_the_heap)", "endless(in_a_search)", "endless(among_choices)"];

fn program(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/clpfd").join(name)
}

/// The program prints what is wrong.
fn check(file: &str, name: &str, arguments: &[i32], verify: bool) {
    // SAFETY: no term leaves this machine.
    let mut machine =
        unsafe { hornc_runtime::provided::bare_machine(&EMPTY, Settings { verify, ..Settings::default() }) };
    Loader(&mut machine).consult(&program(file), None).1.unwrap();
    let outcome = machine.succeeds(|m| {
        let arguments: Vec<_> = arguments.iter().copied().map(Term::small).collect();
        m.structure(name, &arguments)
    });
    machine.world.streams.flush_all().unwrap();
    assert!(matches!(outcome, Ok(true)), "{name} ended with {outcome:?}");
}

fn engine(options: Options) -> Result<Engine> {
    let mut engine = Engine::with_options(options)?;
    engine.consult_file(program("behaviour.pl"))?;
    Ok(engine)
}

#[test]
fn random_models_have_the_solutions_of_enumeration() {
    check("models.pl", "models_agree", &[1, 150], false);
}

#[test]
fn random_models_survive_collection_at_every_safe_point() {
    check("models.pl", "models_agree", &[251, 256], true);
}

#[test]
fn each_behaviour_holds() {
    check("behaviour.pl", "all_hold", &[], false);
}

#[test]
fn limits_stop_endless_work() -> Result<()> {
    for goal in ENDLESS {
        let outcome = engine(Options::new().inference_limit(300_000))?.query(goal).holds();
        assert!(matches!(outcome, Err(Error::InferenceLimit)), "{goal} gave {outcome:?}");

        let mut engine = engine(Options::new())?;
        let timed = format!("catch((call_with_time_limit(0.05, {goal}), fail), time_limit_exceeded, true)");
        assert!(engine.query(&timed).holds()?, "{goal}");

        let handle = engine.cancel_handle();
        std::thread::spawn(move || {
            std::thread::sleep(Duration::from_millis(100));
            handle.cancel();
        });
        assert!(matches!(engine.query(goal).holds(), Err(Error::Cancelled)), "{goal}");
        assert!(engine.query("churn(1)").holds()?);
    }
    Ok(())
}

#[test]
fn dead_variables_and_searches_are_freed() -> Result<()> {
    assert!(engine(Options::new().memory_limit(3 << 20))?.query("churn(8000)").holds()?);
    Ok(())
}
