//! Rust closures as predicates.

use std::sync::Arc;

use hornc_runtime::{Engine, Error, Options, Result, Term};

use crate::{all, formal};

hornc_macro::prolog! {
    struct Shop;

    :- dynamic price/2.

    %! total(+Items:list(atom), -Sum:integer) is semidet.
    total(Items, Sum) :- maplist(price, Items, Prices), sum_list(Prices, Sum).
}

#[test]
fn compiled_code_calls_the_latest_closure() -> Result<()> {
    let mut shop = Shop::new()?;
    shop.define("price", |item: String| Ok((item != "gold").then_some(item.len())))?;
    assert_eq!((shop.total(&["tea", "milk"])?, shop.total(&["gold"])?), (Some(7), None));
    shop.define("price", |_: Term| Ok(1))?;
    assert_eq!(shop.total(&["tea", "gold"])?, Some(2));
    Ok(())
}

#[test]
fn outputs_follow_the_inputs() -> Result<()> {
    let mut engine = Engine::new()?;
    let mut count = 0;
    engine.define("tick", move || {
        count += 1;
        Ok(count)
    })?;
    engine.define("even", |n: i64| Ok(n % 2 == 0))?;
    engine.define("divide", |a: i64, b: i64| Ok((a / b, a % b)))?;
    engine.define("wrap", |term: Term| Ok(Term::compound("w", [term])))?;
    assert_eq!(all(&mut engine, "between(1, 4, _), tick(X), even(X)"), ["2", "4"]);
    assert_eq!(all(&mut engine, "divide(7, 2, 3, X) ; divide(7, 2, 4, X)"), ["1"]);
    assert_eq!(all(&mut engine, "wrap(V, X), V = 1"), ["w(1)"]);
    assert!(formal(engine.define("atom", |_: Term| Ok(()))).starts_with("permission_error"));
    Ok(())
}

#[test]
fn an_iterator_is_lazy_and_is_dropped_however_the_call_ends() -> Result<()> {
    let mut engine = Engine::with_options(Options::new().inference_limit(100_000))?;
    let token = Arc::new(());
    let held = Arc::downgrade(&token);
    engine.define_many("from", move |start: i64| {
        let held = held.upgrade();
        Ok((start..).inspect(move |_| assert!(held.is_some())))
    })?;
    engine.define_many("words", |text: String| Ok(text.split(' ').map(Term::atom).collect::<Vec<_>>()))?;
    assert_eq!(all(&mut engine, "from(1, X), from(X, Y), Y > 2, !"), ["1"]);
    assert_eq!(all(&mut engine, "words('a b', A), words('c d', B), X = A-B"), ["a-c", "a-d", "b-c", "b-d"]);
    assert!(engine.query("call_cleanup(words(a, _), Det = true), Det == true").holds()?);
    assert!(engine.query("from(1, _), throw(x)").holds().is_err());
    assert!(matches!(engine.query("from(1, _), fail").holds(), Err(Error::InferenceLimit)));
    assert_eq!(Arc::strong_count(&token), 1);
    Ok(())
}

#[test]
fn errors_and_panics_are_exceptions() -> Result<()> {
    let mut engine = Engine::new()?;
    engine.define("parse", |text: String| Ok(text.parse::<i64>()?))?;
    engine.define("raise", |ball: Term| Err::<(), _>(Error::Exception(ball).into()))?;
    engine.define("inverse", |n: i64| Ok(1 / n))?;
    engine.define_many("inverses", || Ok([1, 0].into_iter().map(|n| 1 / n)))?;
    let mut caught =
        |goal: &str| all(&mut engine, &format!("catch(({goal}, fail), error(X, _), true)")).concat();
    assert_eq!(caught("parse(x, _)"), r#"rust_error("invalid digit found in string")"#);
    assert_eq!(caught("parse(1, _)"), "type_error(text,1)");
    assert_eq!(caught("parse(_, _)"), "instantiation_error");
    assert_eq!(caught("raise(error(mine, here))"), "mine");
    assert_eq!(caught("inverse(0, _)"), r#"rust_panic("attempt to divide by zero")"#);
    assert_eq!(caught("inverses(_)"), r#"rust_panic("attempt to divide by zero")"#);
    let message = engine.query("parse(x, _)").holds().unwrap_err().to_string();
    assert!(message.contains("parse/2") && message.contains("invalid digit"), "{message}");
    assert_eq!(all(&mut engine, "inverse(1, X)"), ["1"]);
    Ok(())
}
