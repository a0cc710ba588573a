//! Terms and errors, away from any engine.

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};

use hornc_runtime::{Engine, Error, Options, Result, Term};

#[test]
fn equal_terms_hash_alike_however_deep_or_shared() -> Result<()> {
    let state = RandomState::new();
    let nest = |depth, width, end| {
        (0..depth).fold(Term::atom(end), |inner, _| Term::compound("s", vec![inner; width]))
    };
    assert_eq!(state.hash_one(nest(2, 2, "z")), state.hash_one("s(s(z, z), s(z, z))".parse::<Term>()?));
    for (depth, width) in [(100_000, 1), (200, 2)] {
        let [first, same, other] = ["z", "z", "y"].map(|end| state.hash_one(nest(depth, width, end)));
        assert!(first == same && first != other);
    }
    let terms: Term = r#"[a, "a", 1, 1.0, [a], f(a), a, 1, [a], f(a)]"#.parse()?;
    assert_eq!(terms.to::<Vec<Term>>()?.into_iter().collect::<HashSet<_>>().len(), 6);
    Ok(())
}

#[test]
fn printing_an_error_does_not_let_it_out_of_the_sandbox() -> Result<()> {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("written");
    let mut engine = Engine::with_options(Options::new().sandbox(true))?;
    let query = engine.query(r#"throw(format("~@", [open(File, write, _)]))"#);
    assert!(!query.bind("File", file.to_str().unwrap()).holds().unwrap_err().to_string().is_empty());
    assert!(!file.exists());
    Ok(())
}

#[test]
fn one_error_cannot_change_the_words_of_the_next() -> Result<()> {
    let words = |text: &str| text.parse().map(|ball| Error::Exception(ball).to_string());
    let hook = r#"format("ok~@", [assertz(prolog:message(_, [changed|T], T))])"#;
    for ball in [
        hook.to_owned(),
        format!("error({hook}, _)"),
        format!("at(f, 1, {hook})"),
        format!("unhandled_exception({hook})"),
    ] {
        assert!(words(&ball)?.ends_with("ok"));
        assert_eq!(words("oops")?, "Unhandled exception: oops");
    }
    Ok(())
}
