//! The methods that mode lines make.

use hornc_runtime::{Error, Options, Result, Term};

use crate::{Captured, formal};

hornc_macro::prolog! {
    struct Typed;

    :- initialization(write(started)).

    %! kinds(+A:atom, +S:string, +I:integer, +F:float) is semidet.
    kinds(A, S, I, F) :- atom(A), string(S), integer(I), float(F).

    %! same(+In, -Out) is det.
    %! same(+In, -Out:integer) is det.
    %! same(-Out:list(list(string)), +In:list(list(atom))) is det.
    same(X, X).

    %! split(+List:list(integer), -Front:list(integer), -Back:list(integer)) is multi.
    split(List, Front, Back) :- append(Front, Back, List).

    %! age(?Name:atom, ?Years:integer) is nondet.
    age(ann, 7).
    age(bob, 40).

    %! type(+Self:integer, -Half:float) is semidet.
    type(N, Half) :- N > 0, Half is N / 2.0.

    %! größe(-Zentimeter:integer) is det.
    größe(180).

    %! new is det.
    new :- fail.

    %! count(-N:integer) is nondet.
    count(N) :- setup_call_cleanup(true, between(1, inf, N), write(closed)).

    %! risky(-N:integer) is nondet.
    risky(1).
    risky(_) :- throw(oops(2)).
    risky(3).

    %! digits(-Sum:integer)// is semidet.
    digits(Sum) --> [C], { C >= 48, C =< 57 }, !, digits(Rest), { Sum is Rest + C - 48 }.
    digits(0) --> [].

    %! depth(+N:integer, -Depth:integer, -Nest) is det.
    depth(0, 0, z) :- !.
    depth(N, Depth, s(Nest)) :- M is N - 1, depth(M, Below, Nest), Depth is Below + 1.
}

fn start() -> (Typed, Captured) {
    let output = Captured::default();
    let typed = Typed::with_options(Options::new().output(output.clone())).unwrap();
    assert_eq!(output.take(), "started");
    (typed, output)
}

#[test]
fn each_type_crosses_both_ways() -> Result<()> {
    let (mut typed, _) = start();
    assert!(typed.kinds("Not(a variable", "", i64::MIN, 1e300)?);
    let term: Term = r#"f(X, [X, "s", 1.5|_], 123456789012345678901234567890)"#.parse()?;
    let back = typed.same(&term)?;
    assert!(typed.query("A =@= B").bind("A", term).bind("B", back).holds()?);
    assert_eq!(typed.same_io(i64::MAX)?, i64::MAX);
    assert_eq!(typed.same_oi(&[&["a", "[]"], &[]])?, [vec!["a", "[]"], vec![]]);
    Ok(())
}

#[test]
fn each_determinism_has_its_shape() -> Result<()> {
    let (mut typed, _) = start();
    assert_eq!(typed.split(&[1]).collect::<Result<Vec<_>>>()?, [(vec![], vec![1]), (vec![1], vec![])]);
    assert_eq!(typed.age(None, Some(40)).collect::<Result<Vec<_>>>()?, [("bob".to_owned(), 40)]);
    assert_eq!((typed.type_(3)?, typed.type_(0)?), (Some(1.5), None));
    assert_eq!((typed.digits("127")?, typed.digits("12x")?), (Some(10), None));
    assert_eq!(typed.größe()?, 180);
    assert!(matches!(typed.new_(), Err(Error::Failed(predicate)) if predicate == "new/0"));
    Ok(())
}

#[test]
fn an_output_of_the_wrong_type_is_an_error() {
    let (mut typed, _) = start();
    assert_eq!(formal(typed.same_io("a")), "type_error(integer,a)");
    assert_eq!(formal(typed.same_io(u64::MAX)), "representation_error(i64)");
    assert_eq!(formal(typed.same_io(Term::variable())), "instantiation_error");
}

#[test]
fn answers_are_lazy_and_may_be_dropped_or_forgotten() -> Result<()> {
    let (mut typed, output) = start();
    assert_eq!(typed.count().take(3).collect::<Result<Vec<_>>>()?, [1, 2, 3]);
    assert_eq!(output.take(), "closed");
    let mut forgotten = typed.count();
    forgotten.next();
    std::mem::forget(forgotten);
    assert_eq!(typed.same_io(1)?, 1);
    assert_eq!(output.take(), "closed");
    Ok(())
}

#[test]
fn an_exception_is_the_last_answer() {
    let answers: Vec<_> = start().0.risky().collect();
    assert!(matches!(&answers[..], [Ok(1), Err(Error::Exception(ball))] if ball.to_string() == "oops(2)"));
}

#[test]
fn a_million_deep_on_a_small_stack() {
    let (mut typed, _) = start();
    let work = move || {
        let (depth, nest) = typed.depth(1_000_000).unwrap();
        assert!(typed.same(&nest).unwrap() == nest);
        (depth, nest.to_string().len())
    };
    let thread = std::thread::Builder::new().stack_size(256 * 1024).spawn(work).unwrap();
    assert_eq!(thread.join().unwrap(), (1_000_000, 3_000_001));
}
