//! Tables under limits, and across loads. `tests/programs/tabling` has the rest.

use hornc_runtime::{Engine, Options, Result};

fn engine(options: Options, text: &str) -> Result<Engine> {
    let mut engine = Engine::with_options(options)?;
    engine.consult(text).map(|()| engine)
}

#[test]
fn runaway_tables_keep_to_the_memory_limit() -> Result<()> {
    let text = ":- table count/1, wide/1, down/1, best(_, max), waits/1.
        count(0).  count(N) :- count(M), N is M + 1.
        wide([]).  wide([x|T]) :- wide(T).
        down(N) :- M is N + 1, down(M).
        best(k, 0).  best(K, N) :- best(_, M), N is M + 1, K = f(N, \"text\").
        waits(X) :- between(1, inf, _), waits(X).";
    for goal in ["count(_)", "wide(_)", "down(0)", "best(_, _)", "waits(_)"] {
        let mut engine = engine(Options::new().memory_limit(2 << 20), text)?;
        let caught =
            format!("catch({goal}, error(resource_error(memory), _), true), \\+ current_table(_, _)");
        assert!(engine.query(&caught).holds()?, "{goal}");
        assert!(engine.memory_used() < 2 << 20, "{goal}");
    }
    Ok(())
}

#[test]
fn a_limit_leaves_no_half_filled_table() -> Result<()> {
    let text = ":- dynamic last/1.  :- table count/1.
        count(0).  count(N) :- count(M), last(Last), M < Last, N is M + 1.";
    let mut engine = engine(Options::new().inference_limit(50_000), text)?;
    assert!(engine.query("assertz(last(100000000)), count(_)").holds().is_err());
    assert!(engine.query("retract(last(_)), assertz(last(2)), findall(N, count(N), [0, 1, 2])").holds()?);
    Ok(())
}

#[test]
fn loading_a_file_again_drops_its_tables_and_its_declarations() -> Result<()> {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("tabled_again.pl");
    let mut engine = engine(Options::new(), "")?;
    for (text, answers) in [
        (":- table p/1. p(1). p(1).", "[1]"),
        (":- table p/1. p(2). p(2).", "[2]"),
        ("p(3). p(3).", "[3, 3]"),
    ] {
        std::fs::write(&path, text).unwrap();
        let goal = format!("consult(File), findall(X, p(X), {answers})");
        assert!(engine.query(&goal).bind("File", path.to_str().unwrap()).holds()?, "{text}");
    }
    Ok(())
}
