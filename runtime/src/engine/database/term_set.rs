//! A set of rows of terms that counts variants as equal, in the words that clauses are made of. A
//! table keeps its answers in one.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::clause;
use crate::engine::machine::{Atom, Blob, Cell};

/// One of each string and large number, so that equal terms have equal words.
#[derive(Default)]
pub(crate) struct BlobSet {
    blobs: FxHashSet<Arc<Blob>>,
    pub bytes: usize,
}

impl BlobSet {
    /// Has `words` refer to this set's copies of `blobs`, of which there is one for each blob word.
    pub fn intern(&mut self, words: &mut [Cell], blobs: &mut [Arc<Blob>]) {
        for (word, blob) in words.iter_mut().filter(|word| word.is_blob()).zip(blobs) {
            match self.blobs.get(blob) {
                Some(known) => *blob = known.clone(),
                None => {
                    self.bytes += blob.bytes() + 2 * size_of::<Cell>();
                    self.blobs.insert(blob.clone());
                }
            }
            *word = blob.cell();
        }
    }

    /// Lets go of those that nothing else holds.
    pub fn prune(&mut self) {
        let unused = self.blobs.extract_if(|blob| Arc::strong_count(blob) == 1);
        self.bytes -= unused.map(|blob| blob.bytes() + 2 * size_of::<Cell>()).sum::<usize>();
    }
}

/// Rows are numbered in the order in which they came.
#[derive(Default)]
pub(crate) struct TermSet {
    words: Vec<Cell>,
    /// Where each row ends. Empty while all have `width` words.
    ends: Vec<u32>,
    /// Open addressing. A slot is 0, or some bits of a row's hash above its number plus one. A few rows need none.
    slots: Box<[u32]>,
    blobs: Option<Box<BlobSet>>,
    len: u32,
    width: u32,
}

/// Up to this many rows are searched in turn.
const FEW: usize = 4;

/// The step from one slot to the next. It is odd, and longer than a run of neighbours.
const STRIDE: usize = 9;

/// The upper half gives the first slot. Rows that end in neighbouring numbers or atoms often come together,
/// so runs of eight get neighbouring slots, and share a line of the cache.
#[inline(always)]
fn hash(row: &[Cell]) -> u64 {
    let mix = |hash: u64, word: u64| {
        let mixed = u128::from(hash ^ word) * 0x9e37_79b9_7f4a_7c15;
        (mixed as u64 ^ (mixed >> 64) as u64).wrapping_mul(0xbf58_476d_1ce4_e5b9)
    };
    let Some((last, others)) = row.split_last() else { return 0 };
    let (start, place) = (others.iter().fold(0, |hash, word| mix(hash, word.0)), last.0 >> 3 & 7);
    mix(start, last.0 ^ place << 3).wrapping_add(place << 32 | place << 29)
}

#[inline(always)]
fn is_same(left: &[Cell], right: &[Cell]) -> bool {
    // Rows are short, and `==` would call `memcmp`.
    left.len() == right.len()
        && left.iter().zip(right).fold(0, |bits, (left, right)| bits | left.0 ^ right.0) == 0
}

impl TermSet {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len as usize
    }

    /// The words in its first row.
    #[inline(always)]
    pub fn width(&self) -> usize {
        self.width as usize
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        let numbers = (self.ends.capacity() + self.slots.len()) * size_of::<u32>();
        self.words.capacity() * size_of::<Cell>() + numbers + self.blobs.as_ref().map_or(0, |it| it.bytes)
    }

    /// Whether its words can still be addressed after another row.
    #[inline]
    pub fn has_room(&self, row: usize) -> bool {
        self.words.len() + row < 1 << 31
    }

    pub fn each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        clause::each_atom(&self.words, visit);
    }

    #[inline(always)]
    pub fn row(&self, number: usize) -> &[Cell] {
        if self.ends.is_empty() {
            return &self.words[number * self.width as usize..][..self.width as usize];
        }
        let start = number.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.words[start as usize..self.ends[number] as usize]
    }

    /// The number of a row that is there, or else the free slot for it and the hash bits to put there.
    #[inline(always)]
    fn probe(&self, row: &[Cell], is_new: bool) -> Result<usize, (usize, u32)> {
        let (hash, mask) = (hash(row), self.slots.len() - 1);
        let (mut at, bits) = ((hash >> 32) as usize & mask, hash as u32 & !(mask as u32));
        while self.slots[at] != 0 {
            let number = (self.slots[at] as usize & mask) - 1;
            if self.slots[at] & !(mask as u32) == bits && !is_new && is_same(self.row(number), row) {
                return Ok(number);
            }
            at = (at + STRIDE) & mask;
        }
        Err((at, bits))
    }

    #[cold]
    fn grow(&mut self) {
        let size = (self.len() * 2 + 1).next_power_of_two().max(32);
        // The rows say all that the old slots did, so those can go first.
        self.slots = Box::default();
        self.slots = vec![0; size].into();
        for number in 0..self.len() {
            if let Err((at, bits)) = self.probe(self.row(number), true) {
                self.slots[at] = bits | (number as u32 + 1);
            }
        }
    }

    /// To be called for a row that has blobs, before it is inserted.
    pub fn intern(&mut self, row: &mut [Cell], blobs: &mut [Arc<Blob>]) {
        self.blobs.get_or_insert_default().intern(row, blobs);
    }

    /// Adds a row unless it is there. Gives its number, and whether it is new.
    #[inline(always)]
    pub fn insert(&mut self, row: &[Cell]) -> (usize, bool) {
        if self.len() < FEW {
            if let Some(number) = (0..self.len()).find(|&number| is_same(self.row(number), row)) {
                return (number, false);
            }
        } else {
            if self.len() * 2 >= self.slots.len() {
                self.grow();
            }
            match self.probe(row, false) {
                Ok(number) => return (number, false),
                Err((at, bits)) => self.slots[at] = bits | (self.len + 1),
            }
        }
        self.push(row);
        (self.len() - 1, true)
    }

    #[inline(always)]
    fn push(&mut self, row: &[Cell]) {
        if self.len == 0 {
            self.width = row.len() as u32;
        } else if row.len() != self.width as usize && self.ends.is_empty() {
            self.ends = (1..=self.len).map(|count| count * self.width).collect();
        }
        row.iter().for_each(|&word| self.words.push(word));
        if !self.ends.is_empty() {
            self.ends.push(self.words.len() as u32);
        }
        self.len += 1;
    }

    /// Gives back what only adding rows needs.
    pub fn shrink(&mut self) {
        self.slots = Box::default();
        self.words.shrink_to_fit();
        self.ends.shrink_to_fit();
    }
}
