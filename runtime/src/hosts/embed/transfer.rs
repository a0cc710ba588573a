//! Copies terms between Rust and an engine's heap. Both directions keep sharing, and neither recurses.

use std::sync::Arc;

use dashu_int::ops::BitTest;
use rustc_hash::FxHashMap;

use super::error::{Error, Result};
use super::term::{Shape, Term};
use crate::engine::machine::{self, Atom, Context, Identity, View};
use crate::text::number::{Interrupted, Number, Rational, Watch};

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
            Shape::Rational(text) => {
                m.number(Rational::from_text(text).map_or(Number::Int(0), Number::Rational))
            }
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
    /// The number of each variable that it has made, and the variable that this copies.
    pub origins: Vec<(u64, machine::Term<'m>)>,
    /// A copy is several times the size of its original, and far more where lists share their tails.
    memory_limit: usize,
    /// The bytes of the copies so far, and how many there may be before the next look at the limits.
    bytes: usize,
    next_check: usize,
}

/// A compound whose parts are being copied.
struct Open<'m> {
    whole: machine::Term<'m>,
    /// In a list, the cells that are left.
    rest: machine::Term<'m>,
    parts: Vec<Term>,
    /// The arguments or elements that it has. A partial list's tail comes after them.
    count: usize,
}

/// What a compound takes beside its parts: a node, and room in `copies` and on the stack, which both double as they grow.
const COMPOUND_BYTES: usize = 64 + 3 * size_of::<(Identity, Term)>() + size_of::<Open>();
/// The same for a variable, or a text beside its characters.
const LEAF_BYTES: usize = 32 + 3 * size_of::<(Identity, Term)>();
const BYTES_BETWEEN_CHECKS: usize = 1 << 16;

impl<'m> Exporter<'m> {
    pub fn new(memory_limit: usize) -> Self {
        let (copies, names, origins) = Default::default();
        Self { copies, names, origins, memory_limit, bytes: 0, next_check: BYTES_BETWEEN_CHECKS }
    }

    pub fn export(&mut self, m: &Context<'m>, term: machine::Term<'m>) -> Result<Term> {
        let mut open = Vec::new();
        let mut copy = self.begin(m, term, &mut open)?;
        while let Some(inner) = open.last_mut() {
            inner.parts.extend(copy);
            let next = match (inner.whole.as_pair(), inner.whole.as_compound()) {
                (Some(_), _) if inner.parts.len() < inner.count => {
                    let cell = inner.rest.as_pair();
                    inner.rest = cell.map_or(inner.rest, |(_, tail)| tail.resolved());
                    cell.map(|(head, _)| head)
                }
                (Some(_), _) => {
                    Some(inner.rest).filter(|tail| !tail.is_nil() && inner.parts.len() == inner.count)
                }
                (_, compound) => {
                    compound.filter(|_| inner.parts.len() < inner.count).map(|it| it.arg(inner.parts.len()))
                }
            };
            copy = match next {
                Some(part) => self.begin(m, part.resolved(), &mut open)?,
                None => open.pop().map(|full| self.finish(m, full)).transpose()?,
            };
        }
        Ok(copy.expect("the outermost term is finished last"))
    }

    /// Gives the copy if it is at hand, and otherwise opens the term.
    fn begin(
        &mut self,
        m: &Context<'m>,
        term: machine::Term<'m>,
        open: &mut Vec<Open<'m>>,
    ) -> Result<Option<Term>> {
        let cyclic = || Error::formal("representation_error", ["acyclic_term"]);
        let compound = match term.view() {
            View::Int(value) => return Ok(Some(Term(Shape::Integer(value)))),
            View::Float(value) => return Ok(Some(value.into())),
            View::Atom(_) if term.is_nil() => return Ok(Some(Term(Shape::EmptyList))),
            View::Atom(name) => return Ok(Some(Term(Shape::Atom(self.name(m, name)?)))),
            _ if self.copies.contains_key(&term.identity()) => {
                return self.copies[&term.identity()].clone().ok_or_else(cyclic).map(Some);
            }
            View::Compound(compound) => compound,
            View::Big(_) | View::Rational(_) | View::Str(_) | View::Var => {
                let copy = self.shared_leaf(m, term)?;
                self.copies.insert(term.identity(), Some(copy.clone()));
                return Ok(Some(copy));
            }
        };
        let mut walk = term.items();
        let length = walk.by_ref().count();
        if walk.rest.as_pair().is_some() {
            return Err(cyclic());
        }
        let count = if length > 0 { length } else { compound.arity() };
        let room = count + usize::from(length > 0 && !walk.rest.is_nil());
        self.spend(m, COMPOUND_BYTES + room * size_of::<Term>())?;
        self.copies.insert(term.identity(), None);
        open.push(Open { whole: term, rest: term, parts: Vec::with_capacity(room), count });
        Ok(None)
    }

    fn finish(&mut self, m: &Context<'m>, Open { whole, parts, count, .. }: Open<'m>) -> Result<Term> {
        let name = whole.functor().map_or(Atom::DOT, |(name, _)| name);
        let copy = if whole.as_pair().is_none() {
            Term::with_shared_name(self.name(m, name)?, parts)
        } else if parts.len() == count {
            Term::list(parts)
        } else {
            self.spend(m, count * COMPOUND_BYTES)?;
            let dot = self.name(m, name)?;
            let pair = |tail, head| Term::with_shared_name(dot.clone(), vec![head, tail]);
            parts.into_iter().rev().reduce(pair).expect("there is a tail")
        };
        self.copies.insert(whole.identity(), Some(copy.clone()));
        Ok(copy)
    }

    fn shared_leaf(&mut self, m: &Context<'m>, term: machine::Term<'m>) -> Result<Term> {
        self.spend(m, LEAF_BYTES)?;
        Ok(match term.view() {
            View::Str(text) => self.spend(m, text.len()).map(|()| Term::string(text))?,
            View::Big(value) if i128::try_from(value).is_ok() => Term::from_big(value),
            View::Big(value) => {
                // The digits are held twice for a moment, beside the numbers that they come from.
                self.spend(m, value.bit_len())?;
                let mut digits = String::new();
                watch(m).push_digits(&mut digits, value, 10).map_err(interruption)?;
                Term(Shape::BigInteger(digits.into()))
            }
            View::Rational(value) => {
                self.spend(m, value.bits())?;
                let mut text = String::new();
                watch(m).push_digits(&mut text, value.numerator(), 10).map_err(interruption)?;
                text.push('r');
                watch(m).push_digits(&mut text, value.denominator(), 10).map_err(interruption)?;
                Term(Shape::Rational(text.into()))
            }
            _ => {
                let variable = Term::variable();
                if let Shape::Variable(number) = variable.0 {
                    self.origins.push((number, term));
                }
                variable
            }
        })
    }

    /// Counts memory before it is taken, and now and then looks at the limits.
    fn spend(&mut self, m: &Context<'m>, bytes: usize) -> Result<()> {
        self.bytes += bytes;
        if self.bytes < self.next_check || self.memory_limit == usize::MAX {
            return Ok(());
        }
        self.next_check = self.bytes + BYTES_BETWEEN_CHECKS;
        if self.bytes > self.memory_limit || !m.machine.has_memory_for(self.bytes / size_of::<u64>()) {
            return Err(Error::formal("resource_error", ["memory"]));
        }
        watch(m).check().map_err(interruption)
    }

    fn name(&mut self, m: &Context<'m>, atom: Atom) -> Result<Arc<str>> {
        if let Some(known) = self.names.get(&atom) {
            return Ok(known.clone());
        }
        self.spend(m, LEAF_BYTES + m.text(atom).len())?;
        Ok(self.names.entry(atom).or_insert_with(|| m.text(atom).into()).clone())
    }
}

/// Only the host's own limits stop a copy.
fn watch(m: &Context<'_>) -> Watch {
    Watch { deadline: m.limits.deadline, ..m.watch() }
}

/// An exception, since a closure's inputs are copied in the middle of a query.
fn interruption(_: Interrupted) -> Error {
    Error::formal("resource_error", ["time"])
}
