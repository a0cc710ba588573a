//! A map by index keys. Neighbouring numbers, and atoms that were made in turn, are often looked up in
//! turn, so runs of eight get neighbouring buckets, and share lines of the cache.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use crate::engine::machine::Cell;

pub type KeyMap<V> = HashMap<Cell, V, BuildHasherDefault<KeyHasher>>;

#[derive(Default)]
pub struct KeyHasher(u64);

impl Hasher for KeyHasher {
    /// The low bits choose the bucket, and the top seven tell the keys of a group apart.
    #[inline(always)]
    fn write_u64(&mut self, key: u64) {
        let place = key >> 3 & 7;
        let run = (self.0 ^ key ^ place << 3).wrapping_mul(0xf135_7aea_2e62_a9c5).rotate_left(26);
        self.0 = run.wrapping_add(place | place << (usize::BITS - 3));
    }

    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    #[inline(always)]
    fn finish(&self) -> u64 {
        self.0
    }
}
