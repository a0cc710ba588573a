//! Switching on floats, strings and big integers, which goes by a hash.

use crate::engine::image::index::key_hash;
use crate::engine::machine::{Blob, Cell, tag};

/// The bytes of a string that its key depends on, so that a switch takes constant time.
const MOST_BYTES: usize = 64;

/// The same on every platform, as `key_hash` is.
#[inline]
pub fn blob_key(blob: &Blob) -> u32 {
    match blob {
        Blob::String(text) => {
            let mix = |hash: u32, byte: u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
            text.bytes().take(MOST_BYTES).fold(key_hash(Cell(text.len() as u64)), mix)
        }
        Blob::Long(value) => key_hash(Cell(*value as u64)),
        Blob::Float(bits) => key_hash(Cell(*bits)),
        Blob::Big(value) => (value % 4_294_967_291_i64) as u32,
    }
}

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
