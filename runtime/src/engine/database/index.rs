//! Hash indexes over a predicate's clauses.
//!
//! Most are on the principal functor of one argument. Where that leaves many clauses, as for a grid
//! of `cell(X, Y, Value)` or a set of `seen(List)`, an index covers everything that the calls give.

use super::clause::{Clause, skip};
use super::key_map::KeyMap;
use crate::engine::machine::Cell;

/// Ends a chain.
pub const END: u32 = u32::MAX;

/// The words of one subterm that are hashed.
pub const MOST_WORDS: usize = 1024;
const MOST_STEPS: usize = 24;

#[derive(Clone, Copy)]
pub(super) struct Chain {
    /// Moves past erased entries, which no new cursor sees.
    pub first: u32,
    last: u32,
    /// Its entries, erased or not.
    pub added: u32,
}

impl Default for Chain {
    fn default() -> Chain {
        Chain { first: END, last: END, added: 0 }
    }
}

impl Chain {
    /// Adds the entry at `position`, and gives the link to set: from which entry, to which.
    pub fn add(&mut self, position: u32, in_front: bool) -> (u32, u32) {
        self.added += 1;
        if self.first == END {
            (self.first, self.last) = (position, position);
            (position, END)
        } else if in_front {
            (position, std::mem::replace(&mut self.first, position))
        } else {
            (std::mem::replace(&mut self.last, position), position)
        }
    }
}

/// Which parts of a call's arguments are known: a step for each subterm, in prefix order.
#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub struct Shape {
    steps: [u8; MOST_STEPS],
    len: u8,
}

impl Shape {
    /// Unknown. Any step between this and `WHOLE` is the arity of a compound, whose arguments follow.
    pub const SKIP: u8 = 0;
    /// No variable is among the subterm's first `MOST_WORDS` words.
    pub const WHOLE: u8 = u8::MAX;

    pub fn is_full(&self) -> bool {
        usize::from(self.len) == MOST_STEPS
    }

    pub fn push(&mut self, step: u8) {
        self.steps[usize::from(self.len)] = step;
        self.len += 1;
    }

    fn steps(&self) -> &[u8] {
        &self.steps[..usize::from(self.len)]
    }

    /// What a call of this shape hashes to if it matches the clause, or `NONE` if that depends on the call.
    fn key(&self, clause: &Clause) -> Cell {
        let (mut hash, mut at) = (Hash::default(), 0);
        for &step in self.steps() {
            let end =
                if matches!(step, Shape::SKIP | Shape::WHOLE) { skip(&clause.code, at, 1) } else { at + 1 };
            let words = &clause.code[std::mem::replace(&mut at, end)..end];
            for &word in words.iter().take(if step == Shape::SKIP { 0 } else { MOST_WORDS }) {
                match clause.key_of(word) {
                    Cell::NONE => return Cell::NONE,
                    key => hash.add(key),
                }
            }
            let is_entered = !matches!(step, Shape::SKIP | Shape::WHOLE);
            if is_entered && !(words[0].is_compound() && words[0].arity() == usize::from(step)) {
                // No call of this shape matches it, so any key will do.
                break;
            }
        }
        hash.key()
    }
}

#[derive(Clone, Copy, Default)]
pub struct Hash(u64);

impl Hash {
    #[inline(always)]
    pub fn add(&mut self, key: Cell) {
        self.0 = (self.0.rotate_left(23) ^ key.0).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }

    pub fn key(self) -> Cell {
        Cell(self.0 | 1)
    }
}

/// The arguments of a call, as indexes see them.
pub trait Call {
    fn arity(&self) -> usize;
    /// See `Clause::key`.
    fn key(&self, argument: usize) -> Cell;
    /// Its shape, and its key in an index on that.
    fn shape(&self) -> (Shape, Cell);
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum On {
    Argument(usize),
    Shape(Shape),
}

pub(super) struct Index {
    pub on: On,
    pub keyed: KeyMap<Chain>,
    /// The clauses with a variable there, which match any key.
    pub open: Chain,
    open_count: usize,
    /// How many clauses a lookup is expected to meet.
    pub cost: usize,
    pub next: Vec<u32>,
}

impl Index {
    pub fn new(on: On, capacity: usize) -> Index {
        let next = Vec::with_capacity(capacity);
        Index { on, keyed: KeyMap::default(), open: Chain::default(), open_count: 0, cost: 0, next }
    }

    pub fn add(&mut self, clause: &Clause, in_front: bool) {
        let key = match &self.on {
            On::Argument(argument) => clause.key(*argument),
            On::Shape(shape) => shape.key(clause),
        };
        self.open_count += usize::from(key == Cell::NONE);
        let chain = if key == Cell::NONE { &mut self.open } else { self.keyed.entry(key).or_default() };
        let (from, to) = chain.add(self.next.len() as u32, in_front);
        self.next.push(END);
        self.next[from as usize] = to;
        let for_each_key = (self.next.len() - self.open_count) as u32 / self.keyed.len().max(1) as u32;
        self.cost = self.open_count + for_each_key as usize;
    }
}
