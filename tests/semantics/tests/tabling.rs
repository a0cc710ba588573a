//! Incremental tables with negation through loops give the well-founded model, after every change.

use std::collections::BTreeSet;

use hornc_semantics::case::Case;
use hornc_semantics::compare::{Verdicts, compiled, interpreted, samples};
use hornc_semantics::native::Rustc;
use hornc_semantics::well_founded::{Atom, Dress, Rule, case, model, programs};

/// `agree` would shrink a case by asking the tree model, which has no tables.
fn check(count: usize, run: impl Fn(&[Case]) -> Verdicts) {
    let cases: Vec<Case> = samples(programs(), count).map(case).collect();
    for truth in [",t)", ",u)"] {
        assert!(cases.iter().any(|case| case.expected.contains(truth)), "no answer ends in {truth}");
    }
    let faults: Vec<String> = cases.chunks(100).flat_map(run).filter_map(Result::err).collect();
    if let Some(shortest) = faults.iter().min_by_key(|fault| fault.len()) {
        panic!("{} of {} programs disagree. The shortest: {shortest}", faults.len(), cases.len());
    }
}

#[test]
fn the_model_tells_a_loop_through_negation_from_a_positive_one() {
    let atom = |predicate| Atom { predicate, arguments: Vec::new() };
    let rule = |head, goal, is_negated| Rule {
        head: atom(head),
        body: vec![(atom(goal), is_negated, Dress::Plain)],
    };
    let rules = [rule(0, 0, true), rule(3, 3, false), rule(6, 3, true)];
    let facts = |predicates: &[usize]| predicates.iter().map(|&it| (it, Vec::new())).collect::<BTreeSet<_>>();
    assert_eq!(model(&rules, &BTreeSet::new()), (facts(&[6]), facts(&[0, 6])));
}

#[test]
fn the_interpreter() {
    check(60, interpreted);
}

#[test]
fn compiled_code() {
    check(8, |cases| compiled(cases, Rustc::Quick));
}
