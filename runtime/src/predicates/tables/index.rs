//! Finding the answers of a table under evaluation, by open addressing.
//!
//! A slot is 0 when free. An answer of up to seven bytes is the slot itself, so that looking for it
//! touches nothing else. For any other, the slot has a mark, 31 bits of hash and the answer's number.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::answers::Answers;

const NUMBERED: u64 = 1 << 63;

/// A whole answer in one word: its bytes, and above them its length plus one.
#[derive(Clone, Copy)]
pub struct Short(u64);

impl Short {
    #[inline]
    pub fn new(answer: &[u8]) -> Option<Short> {
        let bytes = || answer.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
        (answer.len() < 8).then(|| Short(bytes() | (answer.len() as u64 + 1) << 56))
    }

    #[inline]
    pub fn push_onto(self, answers: &mut Answers) {
        answers.push_front_of(self.0.to_le_bytes(), (self.0 >> 56) as usize - 1);
    }
}

#[derive(Default)]
pub struct Index {
    slots: Vec<u64>,
    keys: usize,
}

/// Where a key is in an index, or would go.
pub struct Place {
    at: usize,
    prefix: u64,
    pub answer: Option<usize>,
}

impl Index {
    /// The first place to try for a slot. It rises with the hash, so growing fills the slots in order.
    #[inline]
    fn home(&self, slot: u64) -> usize {
        let hash = if slot & NUMBERED != 0 {
            slot << 1
        } else {
            let mixed = u128::from(slot) * 0x9e37_79b9_7f4a_7c15;
            (mixed as u64 ^ (mixed >> 64) as u64).wrapping_mul(0xbf58_476d_1ce4_e5b9)
        };
        (((hash >> 33) * self.slots.len() as u64) >> 31) as usize
    }

    /// The first place from the home of `slot` on that is free or `matches`.
    #[inline]
    fn probe(&self, slot: u64, matches: impl Fn(u64) -> bool) -> usize {
        let mut at = self.home(slot);
        while self.slots[at] != 0 && !matches(self.slots[at]) {
            at = (at + 1) & (self.slots.len() - 1);
        }
        at
    }

    #[inline]
    fn reserve(&mut self, more: usize) {
        while (self.keys + more) * 8 > self.slots.len() * 5 {
            self.grow();
        }
    }

    #[cold]
    fn grow(&mut self) {
        let size = (self.slots.len() * 2).max(4);
        for slot in std::mem::replace(&mut self.slots, vec![0; size]).into_iter().filter(|&slot| slot != 0) {
            let at = self.probe(slot, |_| false);
            self.slots[at] = slot;
        }
    }

    /// Adds those of `batch` that are new, to the index and to `answers`.
    #[inline]
    pub fn add_short(&mut self, batch: &[Short], answers: &mut Answers) {
        self.reserve(batch.len());
        // Touching every slot first lets the processor wait for all the cache misses at once.
        std::hint::black_box(batch.iter().fold(0, |seen, short| seen | self.slots[self.home(short.0)]));
        for short in batch {
            let at = self.probe(short.0, |slot| slot == short.0);
            if std::mem::replace(&mut self.slots[at], short.0) == 0 {
                self.keys += 1;
                short.push_onto(answers);
            }
        }
    }

    /// Makes room for one more key, and finds the place of the answer that starts with `key`.
    #[inline]
    pub fn find(&mut self, answers: &Answers, key: &[u8]) -> Place {
        self.reserve(1);
        let prefix = NUMBERED | FxBuildHasher.hash_one(key) << 32;
        let number = |slot: u64| slot as u32 as usize;
        let at = self
            .probe(prefix, |slot| slot >> 32 == prefix >> 32 && answers.get(number(slot)).starts_with(key));
        Place { at, prefix, answer: Some(self.slots[at]).filter(|&slot| slot != 0).map(number) }
    }

    pub fn set(&mut self, place: &Place, answer: usize) {
        self.keys += usize::from(place.answer.is_none());
        self.slots[place.at] = place.prefix | answer as u64;
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.slots)
    }
}
