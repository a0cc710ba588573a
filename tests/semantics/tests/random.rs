//! Random programs must give the tree model's answers, in its order, with its output and its errors.

use hornc_semantics::compare::{after_each_pass, agree, compiled, interpreted, samples};
use hornc_semantics::generate::cases;
use hornc_semantics::native::Rustc;

/// Programs to a crate.
const BATCH: usize = 100;

#[test]
fn interpreter() {
    agree(samples(cases(), 500), 1000, interpreted);
}

#[test]
fn each_pass() {
    agree(samples(cases(), 200), 1000, after_each_pass);
}

#[test]
fn unoptimised_code() {
    agree(samples(cases(), 100), BATCH, |cases| compiled(cases, Rustc::Quick));
}

#[test]
fn optimised_code() {
    agree(samples(cases(), 25), BATCH, |cases| compiled(cases, Rustc::Optimising));
}

#[test]
#[ignore]
fn show() {
    for case in samples(cases(), 10) { println!("{case:?}{}\n", case.expected); }
}
