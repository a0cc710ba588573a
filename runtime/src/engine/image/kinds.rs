//! The kinds of number that compiled code is handed, and does not test again.

use crate::engine::machine::{Cell, tag};

/// What a dereferenced cell is.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Kind {
    Any,
    /// A small integer.
    Integer,
    /// A finite float that is immediate.
    Float,
}

impl Kind {
    /// How many arguments of a procedure can have a kind.
    pub const MOST: usize = 32;

    #[inline(always)]
    pub fn of(cell: Cell) -> Kind {
        match cell.tag() {
            tag::INTEGER => Kind::Integer,
            tag::FLOAT if cell.float_value().is_finite() => Kind::Float,
            _ => Kind::Any,
        }
    }
}

/// The kinds of a procedure's arguments, in two bits each.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Signature(pub(super) u64);

impl Signature {
    pub fn new(kinds: &[Kind]) -> Signature {
        Signature(kinds.iter().take(Kind::MOST).rfold(0, |bits, kind| bits << 2 | *kind as u64))
    }

    /// Whether these dereferenced arguments have their kinds.
    #[inline]
    pub(crate) fn admits(self, arguments: &[Cell]) -> bool {
        let mut kinds =
            (0..64).step_by(2).map(|shift| self.0 >> shift).take_while(|rest| *rest != 0).zip(arguments);
        kinds.all(|(bits, cell)| bits & 3 == Kind::Any as u64 || bits & 3 == Kind::of(*cell) as u64)
    }
}
