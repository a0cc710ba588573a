//! Copies of an engine.

use std::sync::{Arc, OnceLock};

use hornc_runtime::{Engine, Error, Options, PredicateError, Snapshot};

use crate::{Captured, all, formal};

hornc_macro::prolog! {
    struct Shop;

    :- dynamic price/2, rate/1, open/0.

    %! host open is semidet.

    %! total(+Items:list(atom), -Total:integer) is semidet.
    total(Items, Total) :- open, maplist(price, Items, Prices), sum_list(Prices, Sum), rate(Rate), Total is Sum * Rate.
}

struct Open;

impl ShopHost for Open {
    fn open(&mut self) -> Result<bool, PredicateError> {
        Ok(true)
    }
}

fn holds(engine: &mut Engine, goal: &str) {
    assert!(engine.query(goal).holds().unwrap(), "{goal}");
}

#[test]
fn threads_use_typed_copies_after_the_original_has_gone() {
    let mut shop = Shop::new().unwrap();
    holds(&mut shop, "forall(between(1, 200, N), (atom_concat(item, N, Item), assertz(price(Item, N))))");
    shop.define("rate", || Ok(2)).unwrap();
    let snapshot = Snapshot::of(&mut shop).unwrap();
    drop(shop);
    std::thread::scope(|scope| {
        for extra in 0..4 {
            let snapshot = &snapshot;
            scope.spawn(move || {
                let mut shop: Shop = snapshot.engine();
                assert_eq!(shop.total(&mut Open, &["item1", "item200"]).unwrap(), Some(402));
                holds(&mut shop, &format!("assertz(price(own, {extra})), retract(price(item1, _))"));
                assert_eq!(shop.total(&mut Open, &["own", "item2"]).unwrap(), Some(2 * (extra + 2)));
                assert_eq!(shop.total(&mut Open, &["item1"]).unwrap(), None);
            });
        }
    });
}

#[test]
fn a_copy_has_the_state_of_the_moment() {
    let mut engine = Engine::new().unwrap();
    engine.consult(":- op(700, xfx, likes). :- table path/2. :- dynamic edge/2.").unwrap();
    engine.consult("path(X, Y) :- edge(X, Y) ; path(X, Z), edge(Z, Y). edge(1, 2). edge(2, 1).").unwrap();
    holds(
        &mut engine,
        "path(1, 1), nb_setval(text, f(\"a string\", X, X)), flag(count, _, 7), set_prolog_flag(occurs_check, true), \
         asserta(first(b)), asserta(first(a), Ref), Big is 2 ** 100, assertz(kept(Ref, Big))",
    );
    let snapshot = Snapshot::of(&mut engine).unwrap();
    holds(&mut engine, "retractall(first(_)), nb_setval(text, changed)");

    let mut copy = snapshot.engine();
    holds(
        &mut copy,
        "garbage_collect_atoms, nb_getval(text, f(\"a string\", X, Y)), X == Y, flag(count, 7, 8)",
    );
    holds(&mut copy, "\\+ X = f(X), _ = (a likes b), findall(X, path(2, X), [_, _])");
    assert_eq!(all(&mut copy, "first(X)"), ["a", "b"]);
    holds(&mut copy, "kept(Ref, Big), Big =:= 2 ** 100, erase(Ref)");

    let mut second = Snapshot::of(&mut copy).unwrap().engine();
    drop((copy, engine));
    assert_eq!(all(&mut second, "first(X) ; flag(count, X, X) ; edge(1, X)"), ["b", "8", "2"]);
    assert_eq!(all(&mut snapshot.engine(), "first(X) ; flag(count, X, X)"), ["a", "b", "7"]);
}

#[test]
fn a_table_is_looked_up_in_place_and_in_order() {
    let mut engine = Engine::new().unwrap();
    holds(
        &mut engine,
        "forall(between(1, 1000, N), (K is N mod 500, string_concat(s, N, S), assertz(t(K, S, _))))",
    );
    let snapshot = Snapshot::of(&mut engine).unwrap();
    let mut copy = snapshot.engine();
    assert_eq!(all(&mut copy, "t(7, X, any)"), ["\"s7\"", "\"s507\""]);
    assert_eq!(all(&mut copy, "t(X, \"s999\", _) ; t(600, X, _)"), ["499"]);
    let before = copy.memory_used();
    // The call that was under way does not see the change.
    assert_eq!(all(&mut copy, "t(7, X, _), assertz(t(7, more, _))"), ["\"s7\"", "\"s507\""]);
    assert_eq!(all(&mut copy, "t(7, X, _)").len(), 4);
    assert!(copy.memory_used() > before + 100_000);
}

#[test]
fn a_copy_keeps_the_limits_and_the_sandbox_but_no_stream_or_continuation() {
    let mut engine = Engine::with_options(Options::new().sandbox(true).inference_limit(100_000)).unwrap();
    engine.consult("pause(X) :- shift(wait), succ(0, X).").unwrap();
    holds(&mut engine, "open_string(abc, In), reset(pause(_), wait, Rest), assertz(kept(In, Rest))");
    let (snapshot, output) = (Snapshot::of(&mut engine).unwrap(), Captured::default());
    let mut copy = snapshot.engine_with(Options::new().output(output.clone()));
    holds(&mut copy, "write(hello), open_string(xyz, _), reset(pause(_), wait, _)");
    assert_eq!(output.take(), "hello");
    assert!(formal(copy.query("open(file, read, _)").holds()).starts_with("permission_error"));
    assert!(matches!(copy.query("repeat, fail").holds(), Err(Error::InferenceLimit)));
    assert!(formal(copy.query("kept(In, _), get_char(In, _)").holds()).starts_with("existence_error(stream"));
    assert!(formal(copy.query("kept(_, Rest), call(Rest)").holds()).starts_with("type_error(continuation"));
}

#[test]
fn a_shared_closure_that_calls_itself_is_an_error() {
    let (mut engine, shared) = (Engine::new().unwrap(), Arc::new(OnceLock::<Snapshot>::new()));
    let inner = Arc::downgrade(&shared);
    engine
        .define("again", move || {
            Ok(inner.upgrade().unwrap().get().unwrap().engine().query("again").holds()?)
        })
        .unwrap();
    shared.set(Snapshot::of(&mut engine).unwrap()).unwrap();
    assert!(formal(engine.query("again").holds()).contains("has called itself"));
}
