//! Propositional Prolog with cut, from Biernacki and Danvy's "From Interpreter to Logic Engine by
//! Defunctionalization", with their names.

pub mod engine;
pub mod interpreter;

use proptest::collection::vec;
use proptest::prelude::{Just, Strategy, prop_oneof};

#[derive(Clone, Debug)]
pub enum Atom {
    Ide(usize),
    Or(Goal, Goal),
    Cut,
    Fail,
}

pub type Goal = Vec<Atom>;

/// The body of each identifier. One past the end has no clause, and fails.
pub type Program = Vec<Goal>;

const IDENTIFIERS: usize = 5;

/// Programs in which an identifier calls only later ones, so that they end.
pub fn programs() -> impl Strategy<Value = Program> {
    let body = |own: usize| {
        let leaf = prop_oneof![
            5 => (own + 1..=IDENTIFIERS).prop_map(Atom::Ide),
            3 => Just(Atom::Or(Vec::new(), Vec::new())),
            3 => Just(Atom::Cut),
            1 => Just(Atom::Fail),
        ];
        let or = |inner| {
            vec(vec(inner, 0..3), 2).prop_map(|mut arms: Vec<Goal>| Atom::Or(arms.remove(0), arms.remove(0)))
        };
        vec(leaf.prop_recursive(3, 12, 3, or), 1..4)
    };
    (0..IDENTIFIERS).map(body).collect::<Vec<_>>()
}

fn text(goal: &[Atom]) -> String {
    let atom = |atom: &Atom| match atom {
        Atom::Ide(number) => format!("p{number}"),
        Atom::Or(either, or) => format!("( {} ; {} )", text(either), text(or)),
        Atom::Cut => "!".to_owned(),
        Atom::Fail => "fail".to_owned(),
    };
    if goal.is_empty() { "true".to_owned() } else { goal.iter().map(atom).collect::<Vec<_>>().join(", ") }
}

/// The program as Prolog. A body that is one disjunction becomes a clause for each arm.
pub fn source(program: &Program) -> String {
    fn clauses(number: usize, body: &[Atom]) -> String {
        match body {
            [Atom::Or(either, or)] => clauses(number, either) + &clauses(number, or),
            _ => format!("p{number} :- {}.\n", text(body)),
        }
    }
    let defined: String = program.iter().enumerate().map(|(number, body)| clauses(number, body)).collect();
    format!("{defined}:- dynamic(p{}/0).\n", program.len())
}
