//! Every pair of guards, on values at which they meet. A random program seldom has the one pair that is wrong.

use hornc_semantics::case::Case;
use hornc_semantics::compare::{after_each_pass, agree, compiled};
use hornc_semantics::native::Rustc;

const COMPARISONS: [&str; 6] = ["<", "=<", "=:=", "=\\=", ">=", ">"];
const ORDERS: [&str; 6] = ["@<", "@=<", "==", "\\==", "@>=", "@>"];
const TYPES: [&str; 9] =
    ["var", "nonvar", "atom", "atomic", "integer", "number", "float", "compound", "callable"];

/// A program for each guard. It has a predicate in which each other follows it, and one with keys to switch on.
/// A head that bound a result would keep its guard from excluding anything, so answers are only counted.
fn cases(guards: &[String], others: &[String], values: &str) -> Vec<Case> {
    let case = |guard: &String| {
        let pair = |(at, other)| format!("p{at}(X, Y) :- {guard}.\np{at}(X, Y) :- {other}.\n");
        let (last, fixed) = (format!("p{}", others.len()), guard.replace('Y', "1"));
        let keys: String =
            ["0", "1", "2", "a", "f(_)"].iter().map(|key| format!("{last}({key}, _).\n")).collect();
        let text = format!(
            "{}{last}(X, _) :- {fixed}.\n{keys}",
            others.iter().enumerate().map(pair).collect::<String>()
        );
        let queries =
            (0..=others.len()).map(|at| format!("findall(X-Y, (member(X-Y, [{values}]), p{at}(X, Y)), _)"));
        let case = Case::new(text, Default::default(), queries.collect());
        assert_eq!(case.queries.len(), others.len() + 1, "{case:?}");
        case
    };
    guards.iter().map(case).collect()
}

#[test]
fn no_guard_excludes_a_clause_that_would_succeed() {
    let compare = |tests: [&str; 6], values| {
        let (plain, mirrored) = (tests.map(|it| format!("X {it} Y")), tests.map(|it| format!("Y {it} X")));
        cases(&plain, &[plain.clone(), mirrored].concat(), values)
    };
    let types = TYPES.map(|test| format!("{test}(X)"));
    let all = [
        compare(COMPARISONS, "0-1, 1-1, 2-1, 1.0-1"),
        compare(ORDERS, "0-1, 1-1, a-1, 1.0-1, _-1"),
        cases(&types, &types, "_-0, a-0, 1-0, 1.0-0, f(a)-0, \"s\"-0"),
    ];
    agree(all.concat(), 100, after_each_pass);
    agree(all.concat(), 100, |cases| compiled(cases, Rustc::Quick));
}
