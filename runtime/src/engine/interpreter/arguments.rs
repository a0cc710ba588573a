//! A call's arguments, as the indexes of a predicate see them.

use super::code::key;
use crate::engine::database::clause::{Clause, skip};
use crate::engine::database::index::{Call, Hash, MOST_WORDS, Shape};
use crate::engine::machine::Cell;

/// Invariant "live cell" holds of each.
#[derive(Clone, Copy)]
pub(super) struct Arguments<'a>(&'a [Cell]);

/// The arguments of a dereferenced compound.
///
/// # Safety
/// Invariant "live cell" holds of it for `'a`, and nothing is bound meanwhile.
#[inline(always)]
unsafe fn inside<'a>(compound: Cell) -> &'a [Cell] {
    // SAFETY: the caller's promise.
    unsafe {
        let (functor, first) = compound.parts();
        std::slice::from_raw_parts(first, functor.arity())
    }
}

/// The subterms of some terms, in prefix order.
struct Subterms<'a> {
    current: &'a [Cell],
    enclosing: Vec<&'a [Cell]>,
}

impl<'a> Subterms<'a> {
    fn new(terms: &'a [Cell]) -> Subterms<'a> {
        Subterms { current: terms, enclosing: Vec::new() }
    }

    /// The next term, dereferenced.
    #[inline(always)]
    fn next(&mut self) -> Option<Cell> {
        if self.current.is_empty() {
            self.current = self.enclosing.pop()?;
        }
        // SAFETY: invariant "live cell".
        self.current.split_off_first().map(|term| unsafe { term.deref() })
    }

    /// Makes the arguments of a compound come next, and gives their number.
    #[inline(always)]
    fn enter(&mut self, compound: Cell) -> usize {
        if !self.current.is_empty() {
            self.enclosing.push(self.current);
        }
        // SAFETY: it is one of the terms being walked.
        self.current = unsafe { inside(compound) };
        self.current.len()
    }
}

/// `hash` with the first words of a term added, unless one of them is a variable.
#[inline]
fn with_whole(mut hash: Hash, term: Cell) -> Option<Hash> {
    let terms = [term];
    let mut subterms = Subterms::new(&terms);
    for _ in 0..MOST_WORDS {
        let Some(term) = subterms.next() else { break };
        if term.is_var() {
            return None;
        }
        // SAFETY: invariant "live cell".
        hash.add(unsafe { key(term) });
        if term.is_compound() {
            subterms.enter(term);
        }
    }
    Some(hash)
}

impl<'a> Arguments<'a> {
    /// # Safety
    /// Invariant "live cell" holds of each cell while this is in use.
    pub unsafe fn new(cells: &'a [Cell]) -> Arguments<'a> {
        Arguments(cells)
    }

    /// Whether the head of a clause may match, to judge by its first few levels.
    pub fn may_match(self, clause: &Clause) -> bool {
        self.end_of_match(clause, 0, 3).is_some()
    }

    /// Where the clause's terms that start at `at` end, unless one of them cannot match its argument.
    fn end_of_match(self, clause: &Clause, mut at: usize, depth: u8) -> Option<usize> {
        for term in self.0 {
            // SAFETY: invariant "live cell".
            let (word, term) = (clause.code[at], unsafe { term.deref() });
            let are_bound = !word.is_var() && !term.is_var();
            // SAFETY: the same.
            if are_bound && clause.key_of(word) != unsafe { key(term) } {
                return None;
            }
            at = match are_bound && word.is_compound() && depth > 0 {
                // SAFETY: it is one of the arguments.
                true => Arguments(unsafe { inside(term) }).end_of_match(clause, at + 1, depth - 1)?,
                false => skip(&clause.code, at, 1),
            };
        }
        Some(at)
    }
}

impl Call for Arguments<'_> {
    fn arity(&self) -> usize {
        self.0.len()
    }

    #[inline(always)]
    fn key(&self, argument: usize) -> Cell {
        // SAFETY: invariant "live cell".
        unsafe { key(self.0[argument]) }
    }

    fn shape(&self) -> (Shape, Cell) {
        let (mut shape, mut hash, mut subterms) = (Shape::default(), Hash::default(), Subterms::new(self.0));
        while let Some(term) = subterms.next().filter(|_| !shape.is_full()) {
            // SAFETY: invariant "live cell".
            let principal = unsafe { key(term) };
            if let Some(longer) = with_whole(hash, term) {
                hash = longer;
                shape.push(Shape::WHOLE);
            } else if term.is_compound() && principal.arity() < usize::from(Shape::WHOLE) {
                hash.add(principal);
                shape.push(subterms.enter(term) as u8);
            } else {
                shape.push(Shape::SKIP);
            }
        }
        (shape, hash.key())
    }
}
