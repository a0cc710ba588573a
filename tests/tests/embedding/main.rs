//! Uses `prolog!` and the engine API as a Rust program does.
#![deny(warnings, missing_docs, unreachable_pub)]
#![forbid(unsafe_code)]

mod closures;
mod debugging;
mod dicts;
mod forms;
mod hosts;
mod limits;
mod queries;
mod serde_terms;
mod snapshots;
mod typed;
mod values;

use std::io::{self, Write};
use std::sync::{Arc, Mutex};

use hornc_runtime::{Engine, Error, Term, View};

/// A stream whose text can be looked at while an engine holds it.
#[derive(Clone, Default)]
struct Captured(Arc<Mutex<Vec<u8>>>);

impl Captured {
    fn take(&self) -> String {
        String::from_utf8(std::mem::take(&mut self.0.lock().unwrap())).unwrap()
    }
}

impl Write for Captured {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Every value of `X`, as text.
#[track_caller]
fn all(engine: &mut Engine, goal: &str) -> Vec<String> {
    engine
        .query(goal)
        .into_iter()
        .map(|answer| answer.unwrap().get::<Term>("X").unwrap().to_string())
        .collect()
}

/// The first argument of an `error/2` exception, as text.
#[track_caller]
fn formal<T: std::fmt::Debug>(result: Result<T, Error>) -> String {
    let error = result.unwrap_err();
    match error.term().map(Term::view) {
        Some(View::Compound("error", [formal, _])) => formal.to_string(),
        _ => panic!("not an error term: {error:?}"),
    }
}

#[test]
fn mistakes_are_refused_at_their_token() {
    trybuild::TestCases::new().compile_fail("ui/*.rs");
}

#[test]
fn all_but_the_long_tests_pass_while_collecting_and_verifying_at_every_safe_point() {
    let mut again = std::process::Command::new(std::env::current_exe().unwrap());
    again.args([
        "closures::",
        "debugging::",
        "dicts::",
        "forms::",
        "hosts::",
        "queries::",
        "serde_terms::",
        "snapshots::",
        "typed::",
        "--skip=million",
        "--skip=grow",
    ]);
    let output = again.env("HORNC_GC_STRESS", "1").output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout));
}
