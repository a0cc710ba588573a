//! Switching on floats, strings and big integers, which goes by a hash.

use crate::engine::image::index::{blob_key, key_hash};
use crate::engine::machine::{Cell, tag};

#[inline(always)]
pub fn float_key(float: Cell) -> u32 {
    key_hash(float)
}

impl Cell {
    /// The key of a dereferenced float, string or big integer. Equal terms have the same.
    #[inline(always)]
    pub unsafe fn hashed_key(self) -> Option<u32> {
        match self.tag() {
            tag::FLOAT => Some(float_key(self)),
            // SAFETY: invariant "owned blob".
            tag::BLOB => Some(blob_key(unsafe { self.blob() })),
            _ => None,
        }
    }
}
