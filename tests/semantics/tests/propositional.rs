//! Cut and disjunction alone: the two papers' semantics agree with each other, and hornc with them.

use hornc_semantics::case::Case;
use hornc_semantics::compare::{after_each_pass, agree, compiled, interpreted, samples};
use hornc_semantics::native::Rustc;
use hornc_semantics::propositional::{Atom, Program, engine, interpreter, programs, source};

/// Asks each semantics about each identifier. The tree model drops a query that runs for long.
fn case(program: Program) -> Case {
    let (text, mut queries) = (source(&program), Vec::new());
    for number in 0..program.len() {
        let (query, goal) = (format!("p{number}"), [Atom::Ide(number)]);
        let tree = Case::new(text.clone(), Default::default(), vec![query.clone()]);
        if !tree.queries.is_empty() {
            let count = tree.expected.lines().filter(|line| *line == query).count();
            assert_eq!(
                [interpreter::how_many, engine::how_many].map(|run| run(&goal, &program)),
                [count; 2],
                "{tree:?}"
            );
            assert_eq!(
                [interpreter::first, engine::first].map(|run| run(&goal, &program)),
                [count > 0; 2],
                "{tree:?}"
            );
            queries.extend([format!("once({query})"), query]);
        }
    }
    Case::new(text, Default::default(), queries)
}

#[test]
fn a_cut_reaches_through_a_disjunction_but_not_a_call() {
    let twice = || Atom::Or(vec![], vec![]);
    let cutting = || Atom::Or(vec![Atom::Cut], vec![]);
    let program =
        vec![vec![twice(), cutting(), twice()], vec![twice(), Atom::Ide(2), twice()], vec![cutting()]];
    assert_eq!([0, 1, 2, 3].map(|number| engine::how_many(&[Atom::Ide(number)], &program)), [2, 4, 1, 0]);
    assert_eq!(case(program).queries.len(), 6);
}

#[test]
fn the_interpreter_and_each_pass() {
    let cases: Vec<Case> = samples(programs(), 40).map(case).collect();
    agree(cases.clone(), 1000, interpreted);
    agree(cases, 1000, after_each_pass);
}

#[test]
fn compiled_code() {
    agree(samples(programs(), 30).map(case), 100, |cases| compiled(cases, Rustc::Quick));
}
