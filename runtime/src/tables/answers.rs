//! The encoded answers of one table, in the order that they were found.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

#[derive(Default)]
pub struct Answers {
    data: Vec<u8>,
    ends: Vec<u32>,
}

impl Answers {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn get(&self, number: usize) -> &[u8] {
        let start = number.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.data[start as usize..self.ends[number] as usize]
    }

    /// Whether an answer of this size can still be addressed.
    pub fn has_room(&self, size: usize) -> bool {
        self.data.len() + size < u32::MAX as usize
    }

    pub fn push(&mut self, answer: &[u8]) {
        self.data.extend_from_slice(answer);
        self.ends.push(self.data.len() as u32);
    }

    pub fn shrink(&mut self) {
        self.data.shrink_to_fit();
        self.ends.shrink_to_fit();
    }

    pub fn bytes(&self) -> usize {
        self.data.len() + size_of_val(&*self.ends)
    }
}

/// Finds answers by the bytes that they start with. Only a table under evaluation has one.
#[derive(Default)]
pub struct Index {
    /// Open addressing on a hash and an answer's number plus one.
    slots: Vec<(u32, u32)>,
    keys: usize,
}

/// Where a key is in an index, or would go.
pub struct Place {
    slot: usize,
    hash: u32,
    pub answer: Option<usize>,
}

impl Index {
    /// Makes room for one more key, and finds the place of `key`.
    #[inline]
    pub fn find(&mut self, answers: &Answers, key: &[u8]) -> Place {
        if self.keys * 5 >= self.slots.len() * 4 {
            self.grow();
        }
        let (hash, mask) = (FxBuildHasher.hash_one(key) as u32, self.slots.len() - 1);
        let mut slot = hash as usize & mask;
        loop {
            let (stored, number) = self.slots[slot];
            let answer = (number as usize).checked_sub(1);
            if answer.is_none_or(|answer| stored == hash && answers.get(answer).starts_with(key)) {
                return Place { slot, hash, answer };
            }
            slot = (slot + 1) & mask;
        }
    }

    pub fn set(&mut self, place: &Place, answer: usize) {
        self.keys += usize::from(place.answer.is_none());
        self.slots[place.slot] = (place.hash, answer as u32 + 1);
    }

    #[cold]
    fn grow(&mut self) {
        let size = (self.slots.len() * 2).max(8);
        for entry in
            std::mem::replace(&mut self.slots, vec![(0, 0); size]).into_iter().filter(|entry| entry.1 > 0)
        {
            let mut slot = entry.0 as usize & (size - 1);
            while self.slots[slot].1 > 0 {
                slot = (slot + 1) & (size - 1);
            }
            self.slots[slot] = entry;
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.slots)
    }
}
