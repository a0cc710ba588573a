//! Engines on a pool of threads, each with a limit that no job can pass.

use std::sync::{Mutex, mpsc};
use std::thread;

use hornc_runtime::{Options, Result};

hornc_macro::prolog! {
    struct Collatz;

    %! steps(+Start:integer, -Steps:integer) is det.
    % Never ends when Start is 0.
    steps(Start, Steps) :- steps(Start, 0, Steps).

    steps(1, Steps, Steps) :- !.
    steps(N, Done, Steps) :-
        ( N mod 2 =:= 0 -> Next is N div 2 ; Next is 3 * N + 1 ),
        More is Done + 1,
        steps(Next, More, Steps).
}

fn main() -> Result<()> {
    let jobs = Mutex::new(vec![27, 0, 97, 871, i64::MAX]);
    let next_job = || jobs.lock().expect("no worker panics").pop();
    let (finished, results) = mpsc::channel();

    thread::scope(|pool| -> Result<()> {
        for _ in 0..3 {
            // An engine is `Send`: it is made here, and moves to its thread.
            let mut collatz = Collatz::with_options(Options::new().inference_limit(1_000_000).sandbox(true))?;
            let finished = finished.clone();
            pool.spawn(move || {
                while let Some(start) = next_job() {
                    finished.send((start, collatz.steps(start))).expect("main is listening");
                }
            });
        }
        Ok(())
    })?;

    let mut results: Vec<_> = results.try_iter().collect();
    results.sort_by_key(|(start, _)| *start);
    for (start, result) in results {
        match result {
            Ok(steps) => println!("{start}: {steps} steps"),
            Err(error) => println!("{start}: {error}"),
        }
    }
    Ok(())
}
