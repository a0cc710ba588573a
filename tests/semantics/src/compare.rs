//! Puts cases to each part of hornc, and makes the first that disagrees small.

use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::case::Case;
use crate::native::{Crate, Rustc};

/// For each case, how it disagrees with the model.
pub type Verdicts = Vec<Result<(), String>>;

pub fn interpreted(cases: &[Case]) -> Verdicts {
    cases.iter().map(|case| case.check("the interpreter", &case.run_interpreter())).collect()
}

pub fn after_each_pass(cases: &[Case]) -> Verdicts {
    cases.iter().map(crate::passes::check).collect()
}

/// Builds the cases as one crate, and runs it as it is, in the verifying mode, and in that mode's interpreter.
pub fn compiled(cases: &[Case], rustc: Rustc) -> Verdicts {
    let programs = Crate::write(cases);
    if let Err(complaints) = programs.build(rustc) {
        // Each program has one line of the crate.
        let line = complaints.split(':').nth(1).and_then(|line| line.parse::<usize>().ok());
        let blamed = line.filter(|line| *line <= cases.len()).unwrap_or(1);
        let verdict = |(case, line)| {
            if line == blamed { Err(format!("rustc complains of\n{case:?}{complaints}")) } else { Ok(()) }
        };
        return cases.iter().zip(1..).map(verdict).collect();
    }
    let [interpreted, plain, verified] = [(true, true), (false, false), (false, true)]
        .map(|(interpret, verify)| programs.run(interpret, verify));
    let check = |(at, case): (usize, &Case)| {
        case.check("the verifying interpreter", &interpreted[at])?;
        case.check("compiled code", &plain[at])?;
        case.check("verifying compiled code", &verified[at])?;
        match interpreted[at].lines().zip(plain[at].lines()).find(|(a, b)| a != b && !case.is_open) {
            Some((a, b)) => {
                Err(format!("the interpreter's error is {a}, but that of compiled code is {b}\n{case:?}"))
            }
            None => Ok(()),
        }
    };
    cases.iter().enumerate().map(check).collect()
}

/// Takes away queries and clauses for as long as the case disagrees.
fn shrunk(mut case: Case, mut fault: String, check: &impl Fn(&[Case]) -> Verdicts) -> String {
    loop {
        let next = case.smaller().chunks(8).find_map(|some| {
            some.iter().zip(check(some)).find_map(|(case, verdict)| Some((case.clone(), verdict.err()?)))
        });
        let Some(next) = next else { return fault };
        (case, fault) = next;
    }
}

/// Checks all of the cases, `batch` at a time, so that a long run shows every fault. Panics with the shortest.
pub fn agree(cases: impl IntoIterator<Item = Case>, batch: usize, check: impl Fn(&[Case]) -> Verdicts) {
    let (mut cases, mut count, mut queries, mut faults) = (cases.into_iter().peekable(), 0, 0, Vec::new());
    while cases.peek().is_some() {
        let batch: Vec<Case> = cases.by_ref().take(batch).collect();
        (count, queries) =
            (count + batch.len(), queries + batch.iter().map(|case| case.queries.len()).sum::<usize>());
        let verdicts = check(&batch);
        let found =
            batch.into_iter().zip(verdicts).filter_map(|(case, verdict)| Some((case, verdict.err()?)));
        faults.extend(found.inspect(|(_, fault)| println!("{fault}")));
        println!("{count} programs, {queries} queries, {} disagreements", faults.len());
    }
    assert!(queries > 0, "the model defines none of the queries");
    let failed = faults.len();
    if let Some((case, fault)) = faults.into_iter().min_by_key(|(case, _)| case.text.len()) {
        panic!("{failed} of {count} programs disagree. In short: {}", shrunk(case, fault, &check));
    }
}

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|text| text.parse().unwrap_or_else(|_| panic!("{name} is not a number")))
}

/// `usual` values, or `HORNC_PROGRAMS`, from a fixed seed, or `HORNC_SEED`.
pub fn samples<S: Strategy>(strategy: S, usual: usize) -> impl Iterator<Item = S::Value> {
    let rng_seed = RngSeed::Fixed(setting("HORNC_SEED").unwrap_or(1));
    let config = Config { rng_seed, max_local_rejects: u32::MAX, ..Config::default() };
    let (mut runner, count) =
        (TestRunner::new(config), setting("HORNC_PROGRAMS").map_or(usual, |it| it as usize));
    (0..count).map(move |_| strategy.new_tree(&mut runner).unwrap().current())
}
