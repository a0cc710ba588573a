//! Copies terms between Rust and an engine's heap. Both directions keep sharing, and neither recurses.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::error::{Error, Result};
use super::term::{Shape, Term};
use crate::engine::machine::{self, Atom, Context, Identity, View};
use crate::text::number::Number;

impl Term {
    pub(crate) fn build<'m>(&self, m: &mut Context<'m>) -> machine::Term<'m> {
        Importer::default().import(m, self)
    }
}

/// Builds owned terms on the heap. A variable is the same throughout one `Importer`.
#[derive(Default)]
pub(super) struct Importer<'m> {
    variables: FxHashMap<u64, machine::Term<'m>>,
    shared: FxHashMap<usize, machine::Term<'m>>,
}

impl<'m> Importer<'m> {
    /// `term` must outlive this importer, which remembers its addresses.
    pub fn import(&mut self, m: &mut Context<'m>, term: &Term) -> machine::Term<'m> {
        if term.parts().is_empty() {
            return self.leaf(m, term);
        }
        let mut built = Vec::new();
        // Each entry is a term, and whether its parts are on `built` already.
        let mut pending = vec![(term, false)];
        while let Some((term, ready)) = pending.pop() {
            let parts = term.parts();
            if ready {
                let start = built.len() - parts.len();
                let whole = match term.view() {
                    super::View::Compound(name, _) => m.structure(name, &built[start..]),
                    _ => m.list(built[start..].iter().copied()),
                };
                built.truncate(start);
                built.push(whole);
                self.shared.extend(term.shared_address().map(|address| (address, whole)));
            } else if parts.is_empty() {
                built.push(self.leaf(m, term));
            } else if let Some(&known) = term.shared_address().and_then(|address| self.shared.get(&address)) {
                built.push(known);
            } else {
                pending.push((term, true));
                pending.extend(parts.iter().rev().map(|part| (part, false)));
            }
        }
        built[0]
    }

    fn leaf(&mut self, m: &mut Context<'m>, term: &Term) -> machine::Term<'m> {
        match &term.0 {
            Shape::Variable(number) => *self.variables.entry(*number).or_insert_with(|| m.var()),
            Shape::Atom(name) => m.atom(name),
            Shape::Integer(value) => m.int(*value),
            Shape::BigInteger(digits) => m.number(Number::Big(digits.parse().unwrap_or_default())),
            Shape::Float(value) => m.float(*value),
            Shape::String(text) => m.string(&**text),
            Shape::EmptyList | Shape::List(_) | Shape::Compound(_) => machine::Term::NIL,
        }
    }

    /// Makes each owned variable that `exporter` made stand again for the variable that it came from.
    pub fn undoing(exporter: Exporter<'m>) -> Self {
        Self { variables: exporter.origins.into_iter().collect(), shared: FxHashMap::default() }
    }
}

/// Copies heap terms out. A variable is the same throughout one `Exporter`.
pub(super) struct Exporter<'m> {
    /// `None` while a compound's arguments are being copied: meeting it then shows a cycle.
    copies: FxHashMap<Identity, Option<Term>>,
    names: FxHashMap<Atom, Arc<str>>,
    origins: Vec<(u64, machine::Term<'m>)>,
    /// Lists that share their tails are far larger outside the heap, so the copy has a budget.
    terms_left: usize,
}

enum Step<'m> {
    Copy(machine::Term<'m>),
    Compound(Identity, Atom, usize),
    /// The count is of the elements. A partial list's tail comes after them.
    List(Identity, usize, bool),
}

impl<'m> Exporter<'m> {
    pub fn new(memory_limit: usize) -> Self {
        // The heap holds a term in as little as one word.
        let terms_left = memory_limit / size_of::<u64>();
        Self { copies: FxHashMap::default(), names: FxHashMap::default(), origins: Vec::new(), terms_left }
    }

    pub fn export(&mut self, m: &Context<'m>, term: machine::Term<'m>) -> Result<Term> {
        if let Some(leaf) = self.leaf(m, term) {
            return Ok(leaf);
        }
        let mut built: Vec<Term> = Vec::new();
        let mut pending = vec![Step::Copy(term)];
        while let Some(step) = pending.pop() {
            let (identity, whole) = match step {
                Step::Copy(term) => {
                    built.extend(self.begin(m, term, &mut pending)?);
                    continue;
                }
                Step::Compound(identity, name, arity) => (
                    identity,
                    Term::with_shared_name(self.name(m, name), built.split_off(built.len() - arity)),
                ),
                Step::List(identity, count, false) => {
                    (identity, Term::list(built.split_off(built.len() - count)))
                }
                Step::List(identity, count, true) => {
                    let dot = self.name(m, Atom::DOT);
                    let from_the_tail = built.drain(built.len() - count - 1..).rev();
                    let list = from_the_tail
                        .reduce(|tail, head| Term::with_shared_name(dot.clone(), vec![head, tail]));
                    (identity, list.expect("there is a tail"))
                }
            };
            self.copies.insert(identity, Some(whole.clone()));
            built.push(whole);
        }
        Ok(built.swap_remove(0))
    }

    /// Gives the copy if it is at hand, and otherwise plans it.
    fn begin(
        &mut self,
        m: &Context<'m>,
        term: machine::Term<'m>,
        pending: &mut Vec<Step<'m>>,
    ) -> Result<Option<Term>> {
        let cyclic = || Error::formal("representation_error", ["acyclic_term"]);
        let Some(compound) = term.as_compound() else { return Ok(self.leaf(m, term)) };
        let identity = term.identity();
        if let Some(known) = self.copies.get(&identity) {
            return known.clone().ok_or_else(cyclic).map(Some);
        }
        self.copies.insert(identity, None);
        let mut walk = term.items();
        let mut parts: Vec<_> = walk.by_ref().collect();
        if parts.is_empty() {
            parts.extend(compound.args());
            pending.push(Step::Compound(identity, compound.name(), parts.len()));
        } else if walk.rest.as_pair().is_some() {
            return Err(cyclic());
        } else {
            pending.push(Step::List(identity, parts.len(), !walk.rest.is_nil()));
            parts.extend(Some(walk.rest).filter(|tail| !tail.is_nil()));
        }
        let terms_left = self.terms_left.checked_sub(parts.len());
        self.terms_left = terms_left.ok_or_else(|| Error::formal("resource_error", ["memory"]))?;
        pending.extend(parts.into_iter().rev().map(Step::Copy));
        Ok(None)
    }

    fn leaf(&mut self, m: &Context<'m>, term: machine::Term<'m>) -> Option<Term> {
        let mut once = |copy: &mut dyn FnMut() -> Term| {
            self.copies.entry(term.identity()).or_insert_with(|| Some(copy())).clone()
        };
        match term.view() {
            View::Compound(_) => None,
            View::Int(value) => Some(Term(Shape::Integer(value))),
            View::Float(value) => Some(value.into()),
            View::Atom(_) if term.is_nil() => Some(Term(Shape::EmptyList)),
            View::Atom(name) => Some(Term(Shape::Atom(self.name(m, name)))),
            View::Big(value) => once(&mut || Term::from_big(value)),
            View::Str(text) => once(&mut || Term::string(text)),
            View::Var => once(&mut || {
                let variable = Term::variable();
                if let Shape::Variable(number) = variable.0 {
                    self.origins.push((number, term));
                }
                variable
            }),
        }
    }

    fn name(&mut self, m: &Context<'m>, atom: Atom) -> Arc<str> {
        self.names.entry(atom).or_insert_with(|| m.text(atom).into()).clone()
    }
}
