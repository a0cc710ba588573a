//! Walks of a term as a graph: naming its variables, and cutting its cycles.

use rustc_hash::FxHashMap;

use super::tokens::letter_name;
use crate::engine::machine::{Atom, Context, Identity, Term};

/// Names the variables `A`, `B`... in the order in which they are written, and `_` those written once.
pub(super) fn letter_names(term: Term<'_>) -> FxHashMap<Identity, String> {
    let (mut visits, mut variables, mut pending) =
        (FxHashMap::<Identity, u8>::default(), Vec::new(), vec![term]);
    while let Some(term) = pending.pop() {
        if term.is_atomic() {
            continue;
        }
        // A shared subterm is written twice, and so are its variables. A third visit adds nothing.
        let count = visits.entry(term.identity()).or_default();
        *count = count.saturating_add(1);
        match term.as_compound() {
            Some(compound) if *count <= 2 => pending.extend(compound.args().rev()),
            None if *count == 1 => variables.push(term.identity()),
            _ => {}
        }
    }
    let mut letters = (0..).map(letter_name);
    let mut name =
        |variable| if visits[&variable] == 1 { "_".to_owned() } else { letters.next().unwrap_or_default() };
    variables.into_iter().map(|variable| (variable, name(variable))).collect()
}

enum Visit<'m> {
    /// Still being copied, with the variable that stands for it if it was met again inside itself.
    Open(Option<Term<'m>>),
    Done(Term<'m>),
}

/// Turns a cyclic term into the acyclic `@(Template, [S_1 = Value, ...])`, and adds the new names.
pub(super) fn unfold<'m>(
    m: &mut Context<'m>,
    term: Term<'m>,
    names: &mut FxHashMap<Identity, String>,
) -> Term<'m> {
    let mut visits = FxHashMap::<Identity, Visit<'m>>::default();
    let (mut pending, mut copies, mut knots) = (vec![(term, false)], Vec::new(), Vec::new());
    let mut values = FxHashMap::default();
    while let Some((term, leaving)) = pending.pop() {
        let Some(compound) = term.as_compound() else {
            copies.push(term);
            continue;
        };
        let copy = match visits.get_mut(&term.identity()) {
            None => {
                visits.insert(term.identity(), Visit::Open(None));
                pending.push((term, true));
                pending.extend(compound.args().rev().map(|argument| (argument, false)));
                continue;
            }
            Some(Visit::Done(copy)) => *copy,
            Some(Visit::Open(knot)) if !leaving => *knot.get_or_insert_with(|| {
                knots.push(m.var());
                knots[knots.len() - 1]
            }),
            Some(&mut Visit::Open(knot)) => {
                let arguments = copies.split_off(copies.len() - compound.arity());
                let value = m.compound(compound.name(), &arguments);
                values.extend(knot.map(|knot| (knot.identity(), value)));
                visits.insert(term.identity(), Visit::Done(knot.unwrap_or(value)));
                knot.unwrap_or(value)
            }
        };
        copies.push(copy);
    }
    names.extend(knots.iter().zip(1..).map(|(knot, number)| (knot.identity(), format!("S_{number}"))));
    let equations: Vec<_> =
        knots.iter().map(|&knot| m.compound(Atom::EQUALS, &[knot, values[&knot.identity()]])).collect();
    let equations = m.list(equations);
    m.structure("@", &[copies[0], equations])
}
