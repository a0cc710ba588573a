//! Runs the tables of queries in `library/`, and compares the answers with those stored there.
//!
//! The answers are SWI-Prolog's, unless a table says otherwise. See `library/transcript.pl`.

use std::io::{self, Write};
use std::path::Path;
use std::sync::{Arc, Mutex};

use hornc_runtime::compiled::EMPTY;
use hornc_runtime::loader::Loader;
use hornc_runtime::machine::{Settings, Term};

#[derive(Clone, Default)]
struct Captured(Arc<Mutex<Vec<u8>>>);

impl Write for Captured {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn check(name: &str, settings: Settings) {
    // Every test of this file sets the same folder.
    std::env::set_current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/library")).unwrap();
    let (table, output, errors) = (format!("{name}.txt"), Captured::default(), Captured::default());
    // SAFETY: no term leaves this machine.
    let mut machine = unsafe { hornc_runtime::provided::bare_machine(&EMPTY, settings) };
    machine.world.streams.set_standard_output(Box::new(output.clone()));
    machine.world.streams.set_standard_error(Box::new(errors.clone()));
    Loader(&mut machine).consult(Path::new("transcript.pl"), None).1.unwrap();
    let outcome = machine.succeeds(|m| {
        let table: Term<'_> = m.atom(&table);
        m.structure("transcript", &[table])
    });
    machine.world.streams.flush_all().unwrap();
    let text = |captured: Captured| String::from_utf8(captured.0.lock().unwrap().clone()).unwrap();
    let (expected, found, errors) = (std::fs::read_to_string(&table).unwrap(), text(output), text(errors));
    let lines: Vec<(&str, &str)> = expected.lines().zip(found.lines()).collect();
    let wrong: String = lines
        .windows(2)
        .filter(|pair| pair[1].0 != pair[1].1)
        .map(|pair| format!("{}\nexpected{}\n   found{}\n", pair[0].0, pair[1].0, pair[1].1))
        .collect();
    assert!(found == expected, "{table} ended with {outcome:?}\n{wrong}{errors}");
}

macro_rules! tables {
    ($($name:ident)*) => {
        $(#[test]
        fn $name() {
            check(stringify!($name), Settings::default());
        })*
    };
}

tables! {
    apply atoms collections contexts coroutines dicts edges format formats grammar json large lists numbers positions packs programs reading solutions stream_limits strict_json system tabling terms
    utilities writing
}

#[test]
fn differences() {
    check("differences", Settings { memory_limit: 32 << 20, ..Settings::default() });
}

#[test]
fn tables_and_delayed_goals_survive_collection() {
    check("coroutines", Settings { verify: true, ..Settings::default() });
    check("tables_collected", Settings { verify: true, ..Settings::default() });
}

#[test]
fn short_tables_survive_collection() {
    for name in
        ["apply", "atoms", "dicts", "grammar", "json", "lists", "numbers", "solutions", "terms", "writing"]
    {
        check(name, Settings { verify: true, ..Settings::default() });
    }
}
