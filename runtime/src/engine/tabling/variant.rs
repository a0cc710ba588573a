//! The words of a tabled call: its module, and then its goal. Variants have the same.

use std::borrow::Borrow;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use crate::engine::machine::Cell;

const SHORT: usize = 5;

/// Most are held in place, so that looking one up misses the cache once less.
#[derive(Clone)]
pub enum Variant {
    Short(u8, [Cell; SHORT]),
    Long(Arc<[Cell]>),
}

impl Variant {
    pub fn new(words: &[Cell]) -> Variant {
        if words.len() > SHORT {
            return Variant::Long(words.into());
        }
        Variant::Short(
            words.len() as u8,
            std::array::from_fn(|at| words.get(at).copied().unwrap_or(Cell::NIL)),
        )
    }

    pub fn owned_bytes(&self) -> usize {
        if let Variant::Long(words) = self { size_of_val(&**words) + 32 } else { 0 }
    }
}

impl Default for Variant {
    fn default() -> Variant {
        Variant::new(&[])
    }
}

impl Deref for Variant {
    type Target = [Cell];

    #[inline(always)]
    fn deref(&self) -> &[Cell] {
        match self {
            Variant::Short(length, words) => &words[..usize::from(*length)],
            Variant::Long(words) => words,
        }
    }
}

impl Borrow<[Cell]> for Variant {
    #[inline(always)]
    fn borrow(&self) -> &[Cell] {
        self
    }
}

impl Hash for Variant {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (**self).hash(state);
    }
}

impl PartialEq for Variant {
    fn eq(&self, other: &Variant) -> bool {
        **self == **other
    }
}

impl Eq for Variant {}
