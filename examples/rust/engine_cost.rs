//! A benchmark: what an engine costs beside a thread, and whether queries make it grow.
//!
//! Run it with `cargo run --release -p hornc-examples --bin engine_cost`.

use std::hint::black_box;
use std::thread;
use std::time::{Duration, Instant};

use hornc_runtime::{Engine, Result, Snapshot};

hornc_macro::prolog! {
    struct Family;

    %! ancestor(+Elder:atom, -Younger:atom) is nondet.
    ancestor(X, Y) :- parent(X, Y).
    ancestor(X, Z) :- parent(X, Y), ancestor(Y, Z).
    parent(tom, bob).
    parent(bob, ann).
}

/// The best of five means.
fn time(mut work: impl FnMut() -> Result<()>) -> Result<Duration> {
    const TIMES: u32 = 5000;
    let mut best = Duration::MAX;
    for _ in 0..5 {
        let start = Instant::now();
        (0..TIMES).try_for_each(|_| work())?;
        best = best.min(start.elapsed() / TIMES);
    }
    Ok(best)
}

fn ask(family: &mut Family, elder: &str) -> Result<()> {
    black_box(family.ancestor(elder).collect::<Result<Vec<_>>>()?);
    Ok(())
}

/// As Linux reports it.
fn resident() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    status.lines().find_map(|line| line.strip_prefix("VmRSS:")).unwrap_or("unknown").trim().to_owned()
}

fn main() -> Result<()> {
    let spawn = time(|| {
        thread::spawn(|| black_box(())).join().expect("it does nothing");
        Ok(())
    })?;
    let fresh = time(|| ask(&mut Family::new()?, "tom"))?;
    let mut family = Family::new()?;
    let warm = time(|| ask(&mut family, "tom"))?;
    println!("spawn and join a thread   {spawn:>10.2?}");
    println!("new engine and one query  {fresh:>10.2?}  ({:.2} threads)", fresh.div_duration_f64(spawn));
    println!("one more query            {warm:>10.2?}");

    for million in 1..=3 {
        // Every other query brings an atom that the engine has never seen.
        for index in 0..500_000 {
            ask(&mut family, "tom")?;
            ask(&mut family, &format!("stranger {million} {index}"))?;
        }
        println!(
            "after {million} million queries: engine {} bytes, process {}",
            family.memory_used(),
            resident()
        );
    }

    for facts in [1000, 1_000_000] {
        let mut engine = Engine::new()?;
        engine.query("forall(between(1, Last, N), assertz(seat(N, free)))").bind("Last", facts).holds()?;
        let snapshot = Snapshot::of(&mut engine)?;
        let copy = time(|| snapshot.engine().query("seat(77, free)").holds().map(drop))?;
        println!("copy of {facts:>7} facts     {copy:>10.2?}  ({:.2} threads)", copy.div_duration_f64(spawn));
    }
    let error = family.query("atom_length(_, _)").holds().expect_err("its arguments are unbound");
    let printed = time(|| {
        black_box(error.to_string());
        Ok(())
    })?;
    println!("print an error            {printed:>10.2?}  ({:.2} threads)", printed.div_duration_f64(spawn));

    Ok(())
}
