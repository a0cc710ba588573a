//! What `writeq/1` and `write_canonical/1` write reads back as the same term, under any operators.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use super::*;
use crate::engine::image::EMPTY;
use crate::engine::machine::{Machine, Settings, View};
use crate::text::number::Number;
use crate::text::syntax::{Reader, Specifier, encoding};

/// Few enough that they often meet as operators, and each awkward in its own way.
const NAMES: &[&str] = &[
    "a", "e", "x", "mod", "-", "+", "*", "/", "\\+", ":-", "=", ",", "|", ";", "!", ".", "[]", "{}", "", "A",
    "b c", "'", "/*", "é", "→", "dynamic", "_", "1",
];

#[derive(Clone, Debug)]
enum Shape {
    Var(usize),
    Atom(String),
    Str(String),
    Number(Number),
    Compound(&'static str, Vec<Shape>),
}

fn shapes() -> impl Strategy<Value = Shape> {
    let finite = any::<f64>().prop_filter("finite", |value| value.is_finite());
    let leaf = prop_oneof![
        2 => (0..3_usize).prop_map(Shape::Var),
        8 => select(NAMES).prop_map(|name| Shape::Atom(name.to_owned())),
        1 => "(?s).{0,4}".prop_map(Shape::Atom),
        1 => "(?s).{0,4}".prop_map(Shape::Str),
        4 => select(&[-1, 0, 1, 2, 100, i64::MIN][..]).prop_map(|value| Shape::Number(Number::Int(value))),
        1 => any::<i128>().prop_map(|value| Shape::Number(dashu_int::IBig::from(value).into())),
        1 => prop_oneof![Just(1.0), Just(-0.0), finite].prop_map(|value| Shape::Number(Number::Float(value))),
    ];
    leaf.prop_recursive(5, 24, 2, |inner| {
        let arguments = prop_oneof![9 => prop::collection::vec(inner.clone(), 1..3), 1 => prop::collection::vec(inner, 3)];
        (select(NAMES), arguments).prop_map(|(name, arguments)| Shape::Compound(name, arguments))
    })
}

fn declarations() -> impl Strategy<Value = Vec<(&'static str, u16, Specifier)>> {
    let priorities = select(&[0, 1, 200, 200, 200, 500, 999, 1000, 1100, 1200][..]);
    prop::collection::vec((select(NAMES), priorities, select(&Specifier::ALL[..])), 0..30)
}

fn build<'m>(m: &mut Context<'m>, shape: &Shape, variables: &[Term<'m>], strings: bool) -> Term<'m> {
    match shape {
        Shape::Var(index) => variables[*index],
        Shape::Str(text) if strings => m.string(text.as_str()),
        Shape::Atom(text) | Shape::Str(text) => m.atom(text),
        Shape::Number(number) => m.number(number.clone()),
        Shape::Compound(name, arguments) => {
            let arguments: Vec<_> =
                arguments.iter().map(|argument| build(m, argument, variables, strings)).collect();
            m.structure(name, &arguments)
        }
    }
}

/// The term in prefix order, with variables numbered as they come. It shares nothing with the writer.
fn outline<'m>(m: &Context<'m>, term: Term<'m>) -> Vec<String> {
    let (mut pending, mut variables, mut parts) = (vec![term], Vec::new(), Vec::new());
    while let Some(term) = pending.pop() {
        parts.push(match term.view() {
            View::Var => {
                variables.push(term.identity());
                format!("{:?}", variables.iter().position(|&variable| variable == term.identity()))
            }
            View::Atom(name) => format!("{:?}/0", m.text(name)),
            View::Compound(compound) => {
                pending.extend(compound.args().rev());
                format!("{:?}/{}", m.text(compound.name()), compound.arity())
            }
            other => format!("{other:?}"),
        });
    }
    parts
}

fn machine(iso: bool, memory_limit: usize) -> Box<Machine> {
    Machine::new(&EMPTY, &crate::predicates::PROVIDED, Settings { iso, memory_limit, ..Settings::default() })
}

proptest! {
    // PROPTEST_CASES asks for a longer run.
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(13211), failure_persistence: None, ..Config::default() })]

    #[test]
    fn written_terms_read_back(iso: bool, declarations in declarations(), shapes in prop::collection::vec(shapes(), 1..12)) {
        machine(iso, 1 << 30).with(|m| {
            for &(name, priority, specifier) in &declarations {
                // Those that op/3 would refuse are skipped.
                let _ = m.operators.define(name, priority, specifier, iso);
            }
            let variables = [m.var(), m.var(), m.var()];
            for shape in &shapes {
                let term = build(m, shape, &variables, !iso);
                for options in [WriteOptions::quoted(), WriteOptions::canonical(term, iso)] {
                    let text = term_text(m, term, &options).unwrap() + " .";
                    let read = Reader::new(&text).next_term(&m.operators, &m.flags.read_options()).unwrap();
                    let read = read.map(|tree| m.build_tree(&tree).0).map(|read| outline(m, read));
                    prop_assert_eq!(read, Ok(outline(m, term)), "{}", text);
                }
            }
            Ok(())
        })?;
    }

    #[test]
    fn any_bytes_are_read_to_their_end(iso: bool, noise: Vec<u8>, code in r#"[a-cX0-2 \n.,|()\[\]{}'"`\\%/*:=-]{0,60}"#) {
        let (operators, options) = (crate::text::syntax::Operators::standard(iso), crate::text::syntax::ReadOptions::standard(iso));
        for text in [encoding::decode(&noise).text, code] {
            let (mut reader, mut before) = (Reader::new(&text), 0);
            while let Some(read) = reader.next_term(&operators, &options) {
                let span = read.map_or_else(|error| error.span, |tree| tree.extent());
                prop_assert!(text.get(span.start..span.end).is_some() && reader.position() > before);
                before = reader.position();
            }
        }
    }
}

#[test]
fn a_term_a_million_deep_is_written() {
    machine(false, 1 << 30).with(|m| {
        let term = (0..1_000_000).fold(Term::small(1), |term, _| m.structure("-", &[term, Term::NIL]));
        assert_eq!(term_text(m, term, &WriteOptions::canonical(term, false)).unwrap().len(), 6_000_001);
    });
}

#[test]
fn a_graph_too_large_as_a_tree_meets_the_memory_limit() {
    machine(false, 1 << 22).with(|m| {
        let term = (0..100).fold(Term::NIL, |term, _| m.structure("f", &[term, term]));
        assert!(term_text(m, term, &WriteOptions::plain()).is_err());
    });
}

#[test]
fn iso_mode_writes_what_the_standard_says() {
    machine(true, 1 << 30).with(|m| {
        for (text, written) in [
            ("-(1)", "- (1)"),
            ("-(-(1))", "- - (1)"),
            ("-(a^2)", "- (a^2)"),
            ("-({a})", "-{a}"),
            ("'\\33\\'", "'\\33\\'"),
            ("'$VAR'('A')", "'$VAR'('A')"),
        ] {
            let tree =
                Reader::new(&format!("{text}.")).next_term(&m.operators, &m.flags.read_options()).unwrap();
            let term = m.build_tree(&tree.unwrap()).0;
            assert_eq!(term_text(m, term, &WriteOptions::quoted()).unwrap(), written);
        }
    });
}
