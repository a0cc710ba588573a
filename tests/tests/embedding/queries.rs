//! The untyped API.

use hornc_runtime::{Engine, Error, Options, Result, Term, View};

use crate::{Captured, all, formal};

#[test]
fn parameters_are_values_and_never_text() -> Result<()> {
    let mut engine = Engine::new()?;
    let hostile = "x'), halt, atom('y";
    let answer = engine.query("atom_length(A, N).").bind("A", hostile).first()?.unwrap();
    assert_eq!(answer.get::<usize>("N")?, hostile.len());
    assert_eq!(answer.iter().map(|(name, _)| name).collect::<Vec<_>>(), ["A", "N"]);
    assert_eq!(formal(answer.get::<i64>("M")), "existence_error(variable,'M')");
    assert_eq!(formal(engine.query("true").bind("Typo", 1).holds()), "existence_error(variable,'Typo')");
    Ok(())
}

#[test]
fn a_query_must_be_one_goal() -> Result<()> {
    let mut engine = Engine::new()?;
    for text in ["f(", "", "true. halt."] {
        assert!(formal(engine.query(text).holds()).starts_with("syntax_error("), "{text}");
    }
    assert_eq!(formal(engine.query("1").holds()), "type_error(callable,1)");
    assert!(engine.query("nothing(1)").holds().unwrap_err().to_string().contains("nothing/1"));
    Ok(())
}

#[test]
fn facts_and_text_are_added_at_run_time_to_one_engine_only() -> Result<()> {
    let (mut engine, mut other) = (Engine::new()?, Engine::new()?);
    engine.assert(Term::compound("likes", ["ann", "tea"]))?;
    engine.consult(":- op(700, xfx, drinks). X drinks Y :- likes(X, Y).")?;
    engine.consult(":- initialization(assertz(likes(ann, milk))).")?;
    assert_eq!(all(&mut engine, "ann drinks X"), ["tea", "milk"]);
    assert_eq!(formal(other.query("likes(_, _)").holds()), "existence_error(procedure,likes/2)");
    assert!(other.query("ann drinks tea").holds().is_err());
    assert!(formal(engine.assert(Term::compound("atom", [1]))).starts_with("permission_error"));
    Ok(())
}

#[test]
fn consulting_reports_every_mistake_with_its_place() -> Result<()> {
    let mut engine = Engine::new()?;
    let Err(Error::Load(mistakes)) = engine.consult("a b.\nfine.\nc(.\n") else { panic!("it loaded") };
    assert!(matches!(&mistakes[..], [first, second] if first.contains(":1:3") && second.contains(":3:")));
    engine.consult_file(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/embedding/rules.pl"))?;
    assert_eq!(all(&mut engine, "double(2, X)"), ["4"]);
    assert!(engine.consult_file("no/such.pl").unwrap_err().to_string().contains("no/such.pl"));
    Ok(())
}

#[test]
fn an_engine_has_its_own_streams() -> Result<()> {
    let (output, errors) = (Captured::default(), Captured::default());
    let options =
        Options::new().input(&b"hello(world)."[..]).output(output.clone()).error_output(errors.clone());
    let mut engine = Engine::with_options(options)?;
    assert!(engine.query("read(X), write(X), write(user_error, oh)").holds()?);
    assert_eq!([output.take(), errors.take()], ["hello(world)", "oh"]);

    let mut full = Engine::with_options(Options::new().output(std::io::Cursor::new([0; 2])))?;
    assert!(matches!(full.query("write(abc)").holds(), Err(Error::Io(_))));
    Ok(())
}

#[test]
fn halt_ends_only_the_query() -> Result<()> {
    let mut engine = Engine::new()?;
    assert!(matches!(engine.query("catch(halt(3), _, true)").holds(), Err(Error::Halt(3))));
    assert!(engine.query("true").holds()?);
    Ok(())
}

#[test]
fn answers_keep_sharing_and_refuse_cycles() -> Result<()> {
    let mut engine = Engine::new()?;
    engine.consult("dag(0, _) :- !. dag(N, n(T, T)) :- M is N - 1, dag(M, T).")?;
    let dag: Term = engine.query("dag(100, X)").first()?.unwrap().get("X")?;
    assert!(engine.query("term_variables(X, [_])").bind("X", &dag).holds()?);

    let answer = engine.query("X = [A, B|A]").first()?.unwrap();
    assert!(matches!(answer.get::<Term>("X")?.view(), View::Compound(".", [a, _]) if *a == answer.get("A")?));
    for cyclic in ["X = f(X)", "X = [a|X]", "X = [a|Y], Y = [Y]"] {
        assert_eq!(formal(engine.query(cyclic).first()), "representation_error(acyclic_term)");
    }
    assert!(engine.query("_X = f(_X)").first()?.is_some());
    Ok(())
}

#[test]
fn queries_do_not_make_an_engine_grow() -> Result<()> {
    let mut engine = Engine::new()?;
    let mut peak = |round: u32| {
        let mut ask = |index: u32| {
            let word = format!("word {round} {index}");
            engine
                .query("atom_string(W, S), (true ; true)")
                .bind("W", word)
                .first()
                .map(|_| engine.memory_used())
        };
        (0..40_000).try_fold(0, |most, index| Ok::<_, Error>(most.max(ask(index)?)))
    };
    let (early, _, late) = (peak(1)?, peak(2)?, peak(3)?);
    assert!(late <= early + early / 4, "{early} grew to {late}");
    Ok(())
}

#[test]
fn a_stream_that_panics_is_an_error() -> Result<()> {
    struct Broken;

    impl std::io::Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> std::io::Result<usize> {
            panic!("no input")
        }
    }

    let mut engine = Engine::with_options(Options::new().input(Broken))?;
    let message = engine.query("read(_)").holds().unwrap_err().to_string();
    assert!(message.contains("the stream panicked: no input"), "{message}");
    assert!(engine.query("true").holds()?);
    Ok(())
}
