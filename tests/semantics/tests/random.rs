//! Random programs must give the tree model's answers, in its order, with its output and its errors.

use std::collections::BTreeMap;

use hornc::internals::{Kind, Level, Mode, Op, Procedure, Recursion, Selection, Tree, load, selected};
use hornc_semantics::case::input;
use hornc_semantics::compare::{Verdicts, after_each_pass, agree, compiled, interpreted, samples};
use hornc_semantics::generate::{cases, open_cases};
use hornc_semantics::native::Rustc;

/// Programs to a crate.
const BATCH: usize = 100;

#[test]
fn interpreter() {
    agree(samples(cases(), 300), 1000, interpreted);
}

#[test]
fn each_pass() {
    agree(samples(cases(), 150), 1000, after_each_pass);
}

#[test]
fn unoptimised_code() {
    agree(samples(cases(), 100), BATCH, |cases| compiled(cases, Rustc::Quick));
}

#[test]
#[ignore = "slow: `.ci/run` has it"]
fn optimised_code() {
    agree(samples(cases(), 25), BATCH, |cases| compiled(cases, Rustc::Optimising));
}

#[test]
#[ignore = "slow: `.ci/run` has it"]
fn programs_that_break_assumptions() {
    agree(samples(open_cases(), 100), BATCH, |cases| compiled(cases, Rustc::Quick));
}

#[test]
#[ignore = "takes about 20 minutes"]
fn many_programs_that_break_assumptions() {
    agree(samples(open_cases(), 10_000), BATCH, |cases| compiled(cases, Rustc::Quick));
}

/// The long run: each program goes everywhere, and one in 25 also through an optimising rustc.
#[test]
#[ignore = "takes about 50 minutes"]
fn everywhere() {
    agree(samples(cases(), 20_000), 4 * BATCH, |cases| {
        let mut optimised = compiled(&cases[..cases.len().div_ceil(25)], Rustc::Optimising);
        optimised.resize(cases.len(), Ok(()));
        let quick = cases.chunks(BATCH).flat_map(|chunk| compiled(chunk, Rustc::Quick)).collect();
        let both = |first: Verdicts, second| first.into_iter().zip(second).map(|(a, b)| a.and(b)).collect();
        [interpreted(cases), quick, optimised].into_iter().fold(after_each_pass(cases), both)
    });
}

/// The other tests show little unless queries run compiled code, get answers, and meet each optimisation.
#[test]
fn the_programs_reach_the_optimiser() {
    let mut counts = BTreeMap::<&str, usize>::new();
    for case in samples(cases(), 200) {
        let mut loaded = load(&input(&case.text), &case.options);
        let program = selected(&mut loaded, &case.options);
        let roots: Vec<&str> =
            program.program.roots.iter().map(|it| loaded.symbols.text(it.functor.name())).collect();
        let is_compiled =
            |query: &String| roots.iter().any(|name| query == name || query.contains(&format!("{name}(")));
        // The interpreter has each predicate with a soft cut.
        assert!(
            case.queries.iter().all(is_compiled) || case.text.contains("*->"),
            "a query would be interpreted in\n{case:?}"
        );

        let has = |is_wanted: &dyn Fn(&Procedure) -> bool| program.procedures().iter().any(is_wanted);
        let excludes = |it: &Selection| (1..it.necks.len()).any(|later| it.excludes(0, it.necks[0], later));
        let recurs = |how: Recursion| program.functions.iter().flatten().any(|it| it.recursion == how);
        let is_answer =
            |line: &str| ["p0", "p1", "p2", "q", "','("].iter().any(|start| line.starts_with(start));
        for (feature, is_there) in [
            ("programs", true),
            ("answers", case.expected.lines().any(is_answer)),
            ("errors", case.expected.contains("in(context)")),
            ("results", has(&|it| it.modes.contains(&Mode::Out))),
            ("destinations", has(&|it| it.modes.contains(&Mode::Destination))),
            ("lifted control", has(&|it| it.is_branch)),
            ("known closures", has(&|it| !it.is_branch && !it.role.is_empty())),
            (
                "ground arguments",
                program.analysis.calls.iter().flatten().flatten().any(|it| *it >= Level::Ground),
            ),
            ("large programs", program.program.is_large),
            ("an integer argument", program.types.takes.concat().contains(&Kind::Integer)),
            ("a float argument", program.types.takes.concat().contains(&Kind::Float)),
            (
                "a call of a function",
                has(&|it| {
                    it.clauses
                        .iter()
                        .flat_map(|clause| &clause.body)
                        .any(|goal| matches!(goal.op, Op::Apply(_)))
                }),
            ),
            ("functions that loop", recurs(Recursion::Loop)),
            ("functions that recur twice", recurs(Recursion::Tree)),
            ("filters", has(&|it| it.role.contains("take") || it.role.contains("candidate"))),
            ("switches", program.selections.iter().any(|it| matches!(it.tree, Tree::Switch { .. }))),
            ("exclusive guards", program.selections.iter().any(excludes)),
        ] {
            *counts.entry(feature).or_default() += usize::from(is_there);
        }
    }
    println!("{counts:#?}");
    assert!(counts["answers"] * 4 >= counts["programs"] * 3, "{counts:#?}");
    assert!(counts.values().all(|count| count * 50 >= counts["programs"]), "{counts:#?}");
}
