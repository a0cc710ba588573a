//! The encoded answers of one table, in the order that they were found.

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
        self.data.len() + size < 1 << 31
    }

    pub fn push(&mut self, answer: &[u8]) {
        self.data.extend_from_slice(answer);
        self.ends.push(self.data.len() as u32);
    }

    /// `push` for the first `length` of `bytes`, which is quicker for having a fixed size to copy.
    #[inline]
    pub fn push_front_of(&mut self, bytes: [u8; 8], length: usize) {
        self.data.extend_from_slice(&bytes);
        self.data.truncate(self.data.len() - bytes.len() + length);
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
