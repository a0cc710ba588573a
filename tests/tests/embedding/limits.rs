//! Limits, cancelling and the sandbox.

use std::time::Duration;

use hornc_runtime::{Error, Options, Result};

use crate::formal;

hornc_macro::prolog! {
    struct Runaway;

    spin :- spin.
    stubborn :- catch(spin, _, true), stubborn.
    grow(L) :- grow([x|L]), L = [].
    count(0) :- !.
    count(N) :- M is N - 1, count(M).
}

const ENDLESS: [&str; 6] = [
    "spin",
    "stubborn",
    "repeat, fail",
    "setup_call_cleanup(true, spin, spin)",
    "catch(call_with_time_limit(1000, spin), _, spin)",
    "assertz((loop :- loop)), findall(x, loop, _)",
];

#[test]
fn no_program_catches_its_way_past_a_limit() -> Result<()> {
    let mut counted = Runaway::with_options(Options::new().inference_limit(50_000))?;
    let mut timed = Runaway::with_options(Options::new().time_limit(Duration::from_millis(50)))?;
    for goal in ENDLESS {
        assert!(matches!(counted.query(goal).holds(), Err(Error::InferenceLimit)), "{goal}");
        assert!(matches!(timed.query(goal).holds(), Err(Error::TimeLimit)), "{goal}");
    }
    assert!(matches!(timed.query("sleep(100000)").holds(), Err(Error::TimeLimit)));
    let vast_sum = "numlist(1, 60, L), foldl([_, A, A + A]>>true, L, 1, E), _ is E";
    assert!(matches!(timed.query(vast_sum).holds(), Err(Error::TimeLimit)));
    assert!(matches!(
        timed.query(&format!("repeat, catch(({vast_sum}), _, fail)")).holds(),
        Err(Error::TimeLimit)
    ));
    assert!(matches!(counted.consult(":- spin."), Err(Error::InferenceLimit)));
    Ok(())
}

#[test]
fn each_query_has_the_whole_limit_for_all_its_answers() -> Result<()> {
    let mut engine = Runaway::with_options(Options::new().inference_limit(50_000))?;
    for _ in 0..10 {
        assert!(engine.query("count(20000)").holds()?);
    }
    let last = engine.query("repeat, count(20000)").into_iter().last();
    assert!(matches!(last, Some(Err(Error::InferenceLimit))));
    Ok(())
}

#[test]
fn another_thread_cancels_one_query() -> Result<()> {
    let mut engine = Runaway::new()?;
    for goal in ENDLESS.into_iter().chain(["sleep(100000)"]) {
        let handle = engine.cancel_handle();
        let canceller = std::thread::spawn(move || {
            std::thread::sleep(Duration::from_millis(20));
            handle.cancel();
        });
        assert!(matches!(engine.query(goal).holds(), Err(Error::Cancelled)), "{goal}");
        canceller.join().unwrap();
        assert!(engine.query("count(100000)").holds()?);
    }
    Ok(())
}

#[test]
fn memory_runs_out_and_comes_back() -> Result<()> {
    let mut engine = Runaway::with_options(Options::new().memory_limit(8 << 20))?;
    for goal in ["grow([])", "findall(x, repeat, _)", "length(_, 100000000)"] {
        assert_eq!(formal(engine.query(goal).holds()), "resource_error(memory)", "{goal}");
        assert!(engine.query("length(_, 10000)").holds()?);
    }
    assert!(
        formal(engine.query("set_prolog_flag(stack_limit, 1_000_000_000)").holds()).starts_with("permission")
    );
    // Small on the heap, where the tails are shared, but vast as owned lists.
    engine.consult("tails([], []). tails([_|T], [T|Ts]) :- tails(T, Ts).")?;
    assert_eq!(formal(engine.query("length(_L, 20000), tails(_L, X)").first()), "resource_error(memory)");
    Ok(())
}

#[test]
fn the_sandbox_has_no_files_processes_or_environment() -> Result<()> {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("p.pl").display().to_string();
    std::fs::write(&file, "secret.").unwrap();
    let mut engine = Runaway::with_options(Options::new().sandbox(true))?;
    for goal in [
        "open(F, read, _)",
        "open(F, write, _, [])",
        "see(F)",
        "tell(F)",
        "consult(F)",
        "use_module(F)",
        "exists_file(F)",
        "delete_file(F)",
        "read_file_to_string(F, _, [])",
        "atom(F), shell(true)",
        "atom(F), getenv('PATH', _)",
        "setenv(hornc_test, F)",
    ] {
        assert!(
            formal(engine.query(goal).bind("F", &file).holds()).starts_with("permission_error("),
            "{goal}"
        );
    }
    assert!(engine.consult(&format!(":- include({file:?}).")).is_err());
    assert!(engine.query("read(end_of_file)").holds()?);
    assert!(engine.query("secret").holds().is_err());
    assert!(engine.query("use_module(library(assoc)), list_to_assoc([a-1], _)").holds()?);
    assert_eq!(std::fs::read_to_string(&file).unwrap(), "secret.");
    Ok(())
}

#[test]
fn a_limit_too_small_for_anything_is_an_error() {
    for bytes in [0, 1, 5000, 50_000] {
        let outcome = Runaway::with_options(Options::new().memory_limit(bytes)).and_then(|mut engine| {
            (0..5).try_for_each(|_| {
                engine.query("grow([])").holds().map(drop).or_else(|_| engine.assert("a"))
            })?;
            engine.query("grow([])").holds()
        });
        assert_eq!(formal(outcome), "resource_error(memory)", "{bytes}");
    }
}

#[test]
fn goals_that_call_goals_nest_without_the_native_stack() -> Result<()> {
    let mut engine = Runaway::with_options(Options::new().output(std::io::sink()))?;
    engine.consult(
        r#"down(_, 0) :- !.
           down(How, N) :- M is N - 1, within(How, down(How, M)).
           within(findall, G) :- findall(x, G, [_]).
           within(catch, G) :- catch(G, none, true).
           within(cleanup, G) :- setup_call_cleanup(true, true, G).
           within(output, G) :- with_output_to(string(_), G).
           within(format, G) :- format("~@", [G]).
           within(portray, G) :- print(run(G)).
           within(wake, G) :- freeze(X, G), X = 1.
           within(table, G) :- tabled(G).
           portray(run(G)) :- G.
           :- table tabled/1.
           tabled(G) :- G."#,
    )?;
    let work = move || {
        for how in ["findall", "catch", "cleanup", "output", "format", "portray", "wake", "table"] {
            assert!(engine.query("down(How, 2000)").bind("How", how).holds().unwrap(), "{how}");
        }
    };
    std::thread::Builder::new().stack_size(256 * 1024).spawn(work).unwrap().join().unwrap();
    Ok(())
}

#[test]
fn a_handler_runs_even_when_what_filled_the_memory_stays() -> Result<()> {
    for keep in [
        "open_string(Text, _)",
        "create_prolog_flag(Key, Text, [])",
        "setenv(Key, Text)",
        "assertz(kept(Codes))",
    ] {
        let mut engine = Runaway::with_options(Options::new().memory_limit(8 << 20))?;
        let goal = format!(
            "length(Codes, 50000), format(atom(Text), '~*c', [1500000, 0'a]), count(100000),
             catch((between(1, inf, N), atom_concat(k, N, Key), {keep}, fail),
                   error(resource_error(memory), _), count(100000))"
        );
        assert!(engine.query(&goal).holds()?, "{keep}");
        assert!(engine.memory_used() < 16 << 20, "{keep}");
    }
    Ok(())
}
