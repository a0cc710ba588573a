//! The three forms of `prolog!`, side by side, and the token form against the same text as a string.

use hornc_macro::prolog;

use crate::all;

prolog! {
    /// Text that Rust and Prolog cut into tokens differently.
    struct Tokens;

    t(-1). t(- 1). t(-(1)). t(- (1)). t(1 - 1). t(a- -1).
    t(X) :- X = 1.
    t(1.5e3). t(0x1f). t(0'a). t(1_000). t('a'). t("a""b"). t("é\n").
    t(f(a)). t([a|b]). t({a, b}). t(X) :- X =.. [g, 1].
    % A comment may hold what Rust drops: https://example.com /* or this */
    t(X) :- X is 7 mod -2. % or follow a clause
    t((a:-b,c;d->e)). t(not). t(not(a)). t(!). t([!|!]).
}

prolog! {
    struct Text = r#"
    t(-1). t(- 1). t(-(1)). t(- (1)). t(1 - 1). t(a- -1).
    t(X) :- X = 1.
    t(1.5e3). t(0x1f). t(0'a). t(1_000). t('a'). t("a""b"). t("é\n").
    t(f(a)). t([a|b]). t({a, b}). t(X) :- X =.. [g, 1].
    t(X) :- X is 7 mod -2.
    t((a:-b,c;d->e)). t(not). t(not(a)). t(!). t([!|!]).
    "#;
}

prolog! {
    struct Spelt;

    t(negation) :- not fail, not not true, not (true, fail).
    t(different) :- a != b, X !== Y, 1 =!= 2, X-Y !=@= X-X.
    t("New York's"atom).
    t(X) :- X is 7 "//"atom 2 + (6 r"/\"atom 3).
}

prolog! {
    struct OwnNot;

    :- op(200, fy, not).
    t(not a).
    t(not b) :- a != b.
}

prolog! {
    struct File = include!("tests/embedding/rules.pl");
}

prolog! {
    #[iso]
    struct Strict;

    t("ab").
}

#[test]
fn tokens_mean_what_the_text_means() {
    let answers = all(&mut Tokens::new().unwrap(), "t(X)");
    assert_eq!(answers, all(&mut Text::new().unwrap(), "t(X)"));
    assert_eq!(answers[6..14], ["1", "1500.0", "31", "97", "1000", "a", r#""a\"b""#, r#""é\n""#]);
}

#[test]
fn other_spellings_stand_for_what_rust_rejects() {
    assert_eq!(all(&mut Spelt::new().unwrap(), "t(X)"), ["negation", "different", r"'New York\'s'", "5"]);
}

#[test]
fn a_clause_that_is_prolog_already_is_not_respelt() {
    assert_eq!(all(&mut OwnNot::new().unwrap(), "t(not(X))"), ["a", "b"]);
}

#[test]
fn a_module_file_exports_its_own_and_its_included_mode_lines() {
    let mut file = File::new().unwrap();
    assert_eq!((file.double(21).unwrap(), file.secret().unwrap()), (42, "kept".to_owned()));
}

#[test]
fn the_strict_dialect_holds_for_the_program_and_its_queries() {
    assert_eq!(all(&mut Strict::new().unwrap(), r#"t(X), X = "ab""#), ["[97,98]"]);
}

prolog! {
    #[search_path(library = "tests/embedding")]
    struct Searching;

    :- use_module(library(rules)).
}

prolog! {
    #[profile("tests/embedding/rules.profile")]
    struct Profiled;

    hot(X, Y) :- cold(X, Z), Y is Z + 1.
    cold(X, Y) :- Y is X * 2.
}

#[test]
fn a_predicate_that_the_profile_lacks_still_runs() {
    assert_eq!(all(&mut Profiled::new().unwrap(), "hot(20, X)"), ["41"]);
}

prolog! {
    struct Levels;

    level(s(N), low) :- N < 2.
    level(s(N), high) :- N >= 2.
}

#[test]
fn a_query_that_changes_a_term_for_good_gets_every_answer() {
    let query = "_S = s(0), level(_S, X), nb_setarg(1, _S, 5)";
    assert_eq!(all(&mut Levels::new().unwrap(), query).len(), 2);
}

prolog! {
    struct Flags;

    %! negated(+Flag:boolean, -Other:boolean) is det.
    negated(true, false).
    negated(false, true).
}

#[test]
fn a_method_has_terms_for_booleans() {
    let [yes, no] = ["true", "false"].map(hornc_runtime::Term::atom);
    assert_eq!(Flags::new().unwrap().negated(yes).unwrap(), no);
}

#[test]
fn a_search_path_is_relative_to_the_crate() {
    assert_eq!(all(&mut Searching::new().unwrap(), "double(21, X)"), ["42"]);
}
