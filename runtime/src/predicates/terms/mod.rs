//! Walks over terms, in safe code. None recurses, and each ends on terms that share or cycle.

pub mod dict;
mod hasher;
pub mod renaming;
pub mod text;
use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::machine::{Atom, Compound, Context, Identity, Term, View};

/// Tells a walk when it has been somewhere before, often enough to keep it linear in the graph.
///
/// It looks only now and then, and goes on looking while it finds repeats (Adams and Dybvig,
/// "Efficient Nondestructive Equality Checking for Trees and Graphs"), so trees pay almost nothing.
struct Visited<K> {
    /// Steps until the next look, or when negative, looks made since the last repeat.
    countdown: isize,
    places: FxHashSet<K>,
    repeated: bool,
}

impl<K: Hash + Eq> Visited<K> {
    fn new() -> Visited<K> {
        Visited { countdown: 1024, places: FxHashSet::default(), repeated: false }
    }

    #[inline]
    fn repeats(&mut self, place: K) -> bool {
        self.countdown -= 1;
        self.countdown < 0 && self.look(place)
    }

    #[cold]
    fn look(&mut self, place: K) -> bool {
        if !self.places.insert(place) {
            (self.countdown, self.repeated) = (0, true);
            return true;
        }
        if self.countdown < -16 {
            // An uneven pause, so that the looks cannot keep missing a cycle of some length.
            self.countdown = 512 + (self.places.len() * 37 % 1021) as isize;
        }
        false
    }
}

/// The arguments that a depth-first, left-to-right walk has yet to visit.
#[derive(Default)]
pub struct Agenda<'m> {
    current: Option<(Compound<'m>, usize)>,
    outer: Vec<(Compound<'m>, usize)>,
}

impl<'m> Agenda<'m> {
    /// Puts the arguments of `compound` first.
    #[inline]
    pub fn enter(&mut self, compound: Compound<'m>) {
        self.outer.extend(self.current.replace((compound, 0)));
    }
}

impl<'m> Iterator for Agenda<'m> {
    type Item = Term<'m>;

    #[inline]
    fn next(&mut self) -> Option<Term<'m>> {
        let (compound, index) = self.current.or_else(|| self.outer.pop())?;
        self.current = (index + 1 < compound.arity()).then_some((compound, index + 1));
        Some(compound.arg(index).resolved())
    }
}

/// The variables of a term from left to right, each at least once.
pub struct Occurrences<'m> {
    /// What to look at next, or something atomic; and after that, from the end of `later`.
    next: Term<'m>,
    later: Vec<Term<'m>>,
    visited: Visited<Identity>,
}

impl<'m> Occurrences<'m> {
    #[inline]
    pub fn of(term: Term<'m>) -> Occurrences<'m> {
        Occurrences { next: term, later: Vec::new(), visited: Visited::new() }
    }

    /// Goes on to another term, once the last is done.
    pub fn continue_with(&mut self, term: Term<'m>) {
        self.next = term;
    }
}

impl<'m> Iterator for Occurrences<'m> {
    type Item = Term<'m>;

    #[inline]
    fn next(&mut self) -> Option<Term<'m>> {
        let mut term = std::mem::replace(&mut self.next, Term::NIL);
        loop {
            term = term.resolved();
            if term.is_var() {
                return Some(term);
            } else if term.is_atomic() || self.visited.repeats(term.identity()) {
                term = self.later.pop()?;
            } else if let Some((head, tail)) = term.as_pair() {
                if head.is_var() {
                    self.next = tail;
                    return Some(head.resolved());
                }
                term = tail;
                if !head.is_atomic() {
                    self.later.push(std::mem::replace(&mut term, head));
                }
            } else {
                let args = term.as_compound()?.args();
                term = Term::NIL;
                for arg in args.rev().filter(|arg| !arg.is_atomic()) {
                    let after = std::mem::replace(&mut term, arg);
                    self.later.extend((!after.is_nil()).then_some(after));
                }
            }
        }
    }
}

/// Numbers variables in the order that they are met.
#[derive(Default)]
pub struct Numbering<'m> {
    pub variables: Vec<Term<'m>>,
    /// Filled only once a search of `variables` would be slow.
    numbers: FxHashMap<Identity, usize>,
}

impl<'m> Numbering<'m> {
    const SEARCHED: usize = 64;

    pub fn number(&mut self, variable: Term<'m>) -> usize {
        let (identity, next) = (variable.identity(), self.variables.len());
        let number = if next < Self::SEARCHED {
            self.variables.iter().position(|known| known.identity() == identity).unwrap_or(next)
        } else {
            if self.numbers.is_empty() {
                self.numbers.extend(self.variables.iter().map(|known| known.identity()).zip(0..));
            }
            *self.numbers.entry(identity).or_insert(next)
        };
        if number == next {
            self.variables.push(variable);
        }
        number
    }
}

/// The variables of `term` from left to right, each once.
pub fn variables(term: Term<'_>) -> Vec<Term<'_>> {
    let mut numbering = Numbering::default();
    for variable in Occurrences::of(term) {
        numbering.number(variable);
    }
    numbering.variables
}

pub fn is_ground(term: Term<'_>) -> bool {
    Occurrences::of(term).next().is_none()
}

/// The variables that occur in `term` more than once, when it is written out as a tree.
pub fn repeated_variables(term: Term<'_>) -> FxHashSet<Identity> {
    let (mut once, mut twice, mut agenda) = (FxHashSet::default(), FxHashSet::default(), Agenda::default());
    let mut next = Some(term);
    while let Some(term) = next {
        if !term.is_atomic()
            && (once.insert(term.identity()) || twice.insert(term.identity()))
            && let Some(compound) = term.as_compound()
        {
            agenda.enter(compound);
        }
        next = agenda.next();
    }
    twice
}

/// Whether `term` is or has a compound of this name and arity.
pub fn has_functor(term: Term<'_>, name: Atom, arity: usize) -> bool {
    let (mut next, mut agenda, mut visited) = (Some(term), Agenda::default(), Visited::new());
    while let Some(term) = next {
        if term.functor() == Some((name, arity)) {
            return true;
        } else if let Some(compound) = term.as_compound().filter(|_| !visited.repeats(term.identity())) {
            agenda.enter(compound);
        }
        next = agenda.next();
    }
    false
}

pub fn is_acyclic(term: Term<'_>) -> bool {
    let mut walk = Occurrences::of(term);
    walk.by_ref().for_each(drop);
    if !walk.visited.repeated {
        return true;
    }
    // Something is reached twice. It is a cycle only if that happens from within itself.
    let mut finished: FxHashMap<Identity, bool> = FxHashMap::default();
    let mut steps = vec![(term, false)];
    while let Some((term, leaving)) = steps.pop() {
        let Some(compound) = term.as_compound() else { continue };
        match finished.get(&term.identity()) {
            Some(false) if !leaving => return false,
            Some(_) => drop(finished.insert(term.identity(), true)),
            None => {
                finished.insert(term.identity(), false);
                steps.push((term, true));
                steps.extend(compound.args().filter(|arg| !arg.is_atomic()).map(|arg| (arg, false)));
            }
        }
    }
    true
}

/// Walks two terms side by side while `agree` holds of each pair that is not two compounds.
/// Compounds must have the same functor. Identical atomic terms may be passed over.
pub fn all_pairs<'m>(
    left: Term<'m>,
    right: Term<'m>,
    mut agree: impl FnMut(Term<'m>, Term<'m>) -> bool,
) -> bool {
    // Two compounds, and the index of their next arguments. Last arguments leave nothing here.
    let mut later: Vec<(Compound<'m>, Compound<'m>, usize)> = Vec::new();
    let (mut left, mut right, mut visited) = (left, right, Visited::new());
    loop {
        (left, right) = (left.resolved(), right.resolved());
        let mut next = None;
        if let (Some(a), Some(b)) = (left.as_compound(), right.as_compound()) {
            if left.key() != right.key() {
                return false;
            }
            next = (!visited.repeats((left.identity(), right.identity()))).then_some((a, b, 0));
        } else if !agree(left, right) {
            return false;
        }
        let Some((a, b, mut index)) = next.or_else(|| later.pop()) else { return true };
        while index + 1 < a.arity()
            && a.arg(index).is_atomic()
            && a.arg(index).identity() == b.arg(index).identity()
        {
            index += 1;
        }
        if index + 1 < a.arity() {
            later.push((a, b, index + 1));
        }
        (left, right) = (a.arg(index), b.arg(index));
    }
}

/// Whether the terms, and the attributes of their variables, are the same but for the names of the variables.
pub fn are_variants<'m>(m: &mut Context<'m>, left: Term<'m>, right: Term<'m>) -> bool {
    variants::<true>(m, left, right)
}

/// As [`are_variants`], but attributes count for nothing.
pub fn are_plain_variants<'m>(m: &mut Context<'m>, left: Term<'m>, right: Term<'m>) -> bool {
    variants::<false>(m, left, right)
}

fn variants<'m, const ATTRIBUTES: bool>(m: &mut Context<'m>, left: Term<'m>, right: Term<'m>) -> bool {
    let (mut lefts, mut rights) = (Numbering::default(), Numbering::default());
    let (mut next, mut attributes) = (Some((left, right)), Vec::new());
    while let Some((left, right)) = next {
        let agree = all_pairs(left, right, |a, b| {
            if !a.is_var() || !b.is_var() {
                return a.identity() == b.identity() || m.compare(a, b).is_eq();
            }
            let (unused, number) = (lefts.variables.len(), lefts.number(a));
            if ATTRIBUTES && number == unused && (a.is_attributed() || b.is_attributed()) {
                attributes.push((m.attributes(a), m.attributes(b)));
            }
            number == rights.number(b)
        });
        if !agree {
            return false;
        }
        next = attributes.pop();
    }
    true
}

/// A hash that variants share, from one run to the next too, and whether a variable went into it.
/// It covers `depth` levels of the term, and stops after a million nodes so that cycles end.
pub fn variant_hash<'m>(m: &Context<'m>, term: Term<'m>, depth: usize) -> (u64, bool) {
    let (mut hasher, mut numbering, mut pending) =
        (hasher::Hasher::default(), Numbering::default(), Vec::new());
    let (mut next, mut budget) = (Some((term, depth)).filter(|_| depth > 0), 1_usize << 20);
    while let Some((term, depth)) = next {
        match term.view() {
            View::Var => _ = hasher.words([0, numbering.number(term) as u64]),
            View::Int(value) => _ = hasher.words([1, value as u64]),
            View::Big(value) => _ = hasher.integer(value),
            View::Rational(value) => _ = hasher.integer(value.numerator()).integer(value.denominator()),
            View::Float(value) => _ = hasher.words([2, value.to_bits()]),
            View::Atom(atom) => _ = hasher.text(m.text(atom)),
            View::Str(text) => _ = hasher.words([3]).text(text),
            View::Compound(compound) => {
                hasher.words([compound.arity() as u64]).text(m.text(compound.name()));
                if depth > 1 && budget > 0 {
                    budget = budget.saturating_sub(compound.arity());
                    pending.extend(compound.args().rev().map(|arg| (arg, depth - 1)));
                }
            }
        }
        next = pending.pop();
    }
    (hasher.finish(), !numbering.variables.is_empty())
}
