//! A set of terms that counts variants as equal, stored as compactly as clauses are. Tabling keeps
//! its calls and answers in these.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::clause;
use crate::engine::machine::{Atom, Blob, Cell, Context, Outcome, Term};

/// Rows of terms, numbered in the order in which they came. Attributes are not kept.
#[derive(Default)]
pub struct TermSet {
    code: Vec<Cell>,
    /// Where each row ends in `code`.
    ends: Vec<u32>,
    /// Open addressing. A slot is 0, or some bits of a row's hash above its number plus one.
    slots: Vec<u32>,
    /// One of each value, so that equal rows have equal words.
    blobs: FxHashSet<Arc<Blob>>,
    blob_bytes: usize,
}

impl TermSet {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.code) + (self.ends.len() + self.slots.len()) * size_of::<u32>() + self.blob_bytes
    }

    pub fn each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        clause::each_atom(&self.code, visit);
    }

    fn row(&self, number: usize) -> &[Cell] {
        &self.code
            [number.checked_sub(1).map_or(0, |before| self.ends[before] as usize)..self.ends[number] as usize]
    }

    /// The row's number, or else the free slot for it and the hash bits to put there.
    #[inline]
    fn probe(&self, row: &[Cell], is_new: bool) -> Result<usize, (usize, u32)> {
        let (hash, mask) =
            (FxBuildHasher.hash_one(row).wrapping_mul(0x9e37_79b9_7f4a_7c15), self.slots.len() - 1);
        let (mut at, bits) = ((hash >> 32) as usize & mask, hash as u32 & !(mask as u32));
        while self.slots[at] != 0 {
            let number = (self.slots[at] as usize & mask) - 1;
            if !is_new && self.slots[at] & !(mask as u32) == bits && self.row(number) == row {
                return Ok(number);
            }
            at = (at + 1) & mask;
        }
        Err((at, bits))
    }

    fn grow(&mut self) {
        self.slots = vec![0; (self.slots.len() * 2).max(8)];
        for number in 0..self.len() {
            if let Err((at, bits)) = self.probe(self.row(number), true) {
                self.slots[at] = bits | (number as u32 + 1);
            }
        }
    }

    /// Adds a row unless a variant of it is there. Gives its number, and whether it is new.
    pub fn insert<'m>(
        &mut self,
        m: &mut Context<'m>,
        terms: impl IntoIterator<Item = Term<'m>>,
    ) -> Outcome<'m, (usize, bool)> {
        let added = m.pack(terms, None, |row, _, blobs| {
            let mut blobs = blobs.into_iter();
            for (word, blob) in row.iter_mut().filter(|word| word.is_blob()).zip(&mut blobs) {
                if self.blobs.insert(blob.clone()) {
                    self.blob_bytes += blob.bytes();
                }
                *word = self.blobs.get(&blob).map_or(*word, Blob::cell);
            }
            if self.len() * 4 >= self.slots.len() * 3 {
                self.grow();
            }
            let (at, bits) = match self.probe(row, false) {
                Ok(number) => return Some((number, false)),
                Err(free) => free,
            };
            self.ends.push(u32::try_from(self.code.len() + row.len()).ok()?);
            self.code.extend_from_slice(row);
            self.slots[at] = bits | self.len() as u32;
            Some((self.len() - 1, true))
        })?;
        added.ok_or_else(|| m.resource_error("memory"))
    }

    /// Unifies `terms` with a fresh copy of a row, which must have as many.
    pub fn unify<'m>(
        &self,
        m: &mut Context<'m>,
        number: usize,
        terms: impl IntoIterator<Item = Term<'m>>,
    ) -> bool {
        // SAFETY: a row is whole terms that `pack` made, and `blobs` owns its blobs.
        unsafe { m.unify_code(self.row(number), terms) }
    }
}
