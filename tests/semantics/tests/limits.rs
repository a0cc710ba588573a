//! Past a limit comes a clear refusal. Below it, the cost of a build grows as its input does.

use std::fs;

use hornc::{Input, Severity};
use hornc_semantics::case::{Case, input};
use hornc_semantics::large::SHAPES;
use hornc_semantics::native::{Crate, Rustc};
use tempfile::TempDir;

/// The heap of the loader's machine grows in large steps at first.
const FIRST_STEP: u64 = 1 << 20;

#[track_caller]
fn assert_refused(input: &Input, words: &str) {
    let compilation = hornc::compile(input, &Default::default());
    let error = compilation.diagnostics.iter().find(|it| it.severity == Severity::Error).expect("an error");
    assert!(error.message.contains(words), "{}", error.message);
    assert!(compilation.code.is_none());
    assert!(error.place.is_some() || error.message.contains("0.pl"), "the error has no place");
}

/// Writes `0.pl`, `1.pl` and so on, and gives the first.
fn files(texts: impl IntoIterator<Item = String>) -> (TempDir, Input) {
    let folder = TempDir::new().unwrap();
    let path = |number: usize| folder.path().join(format!("{number}.pl"));
    texts.into_iter().enumerate().for_each(|(number, text)| fs::write(path(number), text).unwrap());
    let input = Input { path: path(0), text: None };
    (folder, input)
}

#[test]
fn a_source_over_a_gibibyte_is_refused() {
    let (_folder, input) = files([String::new()]);
    fs::File::create(&input.path).unwrap().set_len((1 << 30) + 1).unwrap();
    assert_refused(&input, "larger than 1 GiB");
}

#[test]
fn a_predicate_has_at_most_255_arguments() {
    let program = |arity: usize| input(&format!("p({0}).\nq :- p({0}).\n", vec!["a"; arity].join(", ")));
    assert!(hornc::compile(&program(255), &Default::default()).code.is_some());
    assert_refused(&program(256), "at most 255 arguments");
}

#[test]
fn files_that_include_one_another_without_end_are_refused() {
    let include = |number: usize| format!(":- include('{number}').\n");
    assert_refused(&files([include(1), include(2), include(0)]).1, "includes itself");
    assert_refused(&files((1..50).map(include)).1, "more than 40 deep");
    let doubling = (1..15).map(|next| include(next).repeat(2)).chain([String::new()]);
    assert_refused(&files(doubling).1, "more than 10000 times");
}

#[test]
fn files_may_load_one_another() {
    let (_folder, input) =
        files([":- ensure_loaded('1').\na :- b.\n".into(), ":- consult('0').\nb.\n".into()]);
    assert_eq!(hornc::check(&input, &Default::default()).diagnostics, []);
}

#[test]
fn an_endless_term_expansion_is_refused() {
    assert_refused(
        &input("term_expansion(a, _) :- repeat, catch((repeat, fail), _, fail).\na.\n"),
        "not seem to end",
    );
}

#[test]
fn an_endless_goal_expansion_is_refused() {
    assert_refused(&input("goal_expansion(a(N), (b, a(M))) :- M is N + 1.\np :- a(0).\n"), "not seem to end");
}

#[test]
fn a_cyclic_expansion_is_refused() {
    assert_refused(&input("term_expansion(a, b(X)) :- X = f(X).\na.\n"), "cyclic");
}

/// Counts bytes, which are the same on every run. `cargo bench -p hornc-semantics` measures the time.
#[test]
fn ten_times_the_input_takes_about_ten_times_the_memory_and_the_code() {
    for shape in SHAPES {
        let [small, large] = if shape.is_all_code { [200, 20] } else { [10, 1] }.map(|fraction| {
            let (case, mut length) = (shape.case(shape.size / fraction), 0);
            let compile = || hornc::compile(&input(&case.text), &case.options).code.unwrap();
            let bytes = allocation_counter::measure(|| length = compile().tokens().to_string().len() as u64);
            [bytes.bytes_total.max(FIRST_STEP), bytes.bytes_max.max(FIRST_STEP), length]
        });
        assert!(
            small.iter().zip(large).all(|(small, large)| large < small * 15),
            "{}: {small:?}, {large:?}",
            shape.name
        );
    }
}

#[test]
fn large_clauses_and_predicates_compile_and_run() {
    let cases: Vec<Case> =
        SHAPES.iter().map(|it| it.case(if it.is_all_code { it.size / 100 } else { it.size })).collect();
    let programs = Crate::write(&cases);
    programs.build(Rustc::Quick).unwrap();
    for ((shape, case), found) in SHAPES.iter().zip(&cases).zip(programs.run(false, false)) {
        assert_eq!(found, case.expected, "{}", shape.name);
    }
}
