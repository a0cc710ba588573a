//! What clauses are told apart by.

use hornc_runtime::compiled::{blob_key, float_key};
use hornc_runtime::machine::{Atom, Cell};

use super::Term;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Key {
    Int(i64),
    /// An atom, a list cell or a structure.
    Functor(Atom, usize),
    /// A float, a string or a big integer. Others may have the same hash, so its clauses still match it.
    Hashed(u32),
}

impl Key {
    pub fn of(term: &Term) -> Option<Key> {
        match term {
            Term::Number(cell) if cell.is_int() => Some(Key::Int(cell.int_value())),
            Term::Number(cell) => Some(Key::Hashed(float_key(*cell))),
            Term::Blob(blob) => Some(Key::Hashed(blob_key(blob))),
            _ => term.callable().map(|(name, args)| Key::Functor(name, args.len())),
        }
    }

    /// Whether only one constant has this key.
    pub fn is_constant(self) -> bool {
        matches!(self, Key::Int(_) | Key::Functor(_, 0))
    }

    /// A term that is as good as any other with this key, for a type test.
    pub fn example(self) -> Option<Term> {
        match self {
            Key::Int(value) => Some(Term::Number(Cell::int(value))),
            Key::Functor(name, arity) => Some(Term::new(name, (0..arity.min(1)).map(|_| Term::NIL))),
            Key::Hashed(_) => None,
        }
    }
}
