//! The indexes that the compiler builds for a large table of facts, and that are read in place.
//!
//! An index has a little-endian word for each fact: a hash of one argument's key in the upper half,
//! and where the fact starts among the table's bytes in the lower. The words are sorted, so the facts
//! with one key stand together and in their order.

use std::ops::Range;

use super::Bytes;
use crate::engine::database::Word;
use crate::engine::database::clause::{functor_word, skip_words};
use crate::engine::machine::{Blob, Cell};

/// A smaller table is indexed as quickly when it is first used.
const FEWEST_FACTS: usize = 1000;
const MOST_INDEXES: usize = 4;

/// The same on every platform, since a program may be compiled on one and run on another.
pub fn key_hash(key: Cell) -> u32 {
    (key.0.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32
}

/// The bytes of a string that its key depends on, so that a lookup takes constant time.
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
        Blob::Rational(value) => {
            ((value.numerator() * 31_u8 + value.denominator()) % 4_294_967_291_i64) as u32
        }
        Blob::Big(value) => (value % 4_294_967_291_i64) as u32,
    }
}

/// Each argument that is worth an index, and that index. A clause comes with where it starts.
pub fn build(arity: usize, clauses: &[(usize, &[Word])]) -> Vec<(usize, Vec<u8>)> {
    let is_fact = |(_, words): &(usize, &[Word])| skip_words(words, arity) == words.len();
    if clauses.len() < FEWEST_FACTS || !clauses.iter().all(is_fact) {
        return Vec::new();
    }
    let index = |argument: usize| {
        let row = |(start, words): &(usize, &[Word])| {
            let hash = match &words[skip_words(words, argument)] {
                Word::Var(_) => return None,
                Word::Number(cell) => key_hash(*cell),
                Word::Functor(name, arity) => key_hash(functor_word(Cell::functor(*name, *arity))),
                Word::Blob(blob) => blob_key(blob),
            };
            Some(u64::from(hash) << 32 | u64::from(u32::try_from(*start).ok()?))
        };
        let mut rows: Vec<u64> = clauses.iter().map(row).collect::<Option<_>>()?;
        rows.sort_unstable();
        // With few keys, a lookup reads much of the table anyway.
        let keys = rows.chunk_by(|a, b| a >> 32 == b >> 32).count();
        (keys >= 32).then(|| (argument, rows.into_iter().flat_map(u64::to_le_bytes).collect()))
    };
    (0..arity).filter_map(index).take(MOST_INDEXES).collect()
}

#[derive(Clone, Copy)]
pub struct Index(&'static [[u8; 8]]);

impl Index {
    pub(super) fn new(bytes: Bytes) -> Index {
        Index(bytes.as_chunks().0)
    }

    pub fn facts(self) -> usize {
        self.0.len()
    }

    /// The rows of the facts whose key has this hash.
    pub fn find(self, hash: u32) -> Range<usize> {
        let its = |row: &[u8; 8]| (u64::from_le_bytes(*row) >> 32) as u32;
        self.0.partition_point(|row| its(row) < hash)..self.0.partition_point(|row| its(row) <= hash)
    }

    /// Where the fact of a row starts.
    pub fn start(self, row: usize) -> usize {
        u64::from_le_bytes(self.0[row]) as u32 as usize
    }
}
