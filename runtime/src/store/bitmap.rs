//! One bit for each cell of a block.

pub struct Bitmap(pub Vec<u64>);

impl Bitmap {
    /// Has a bit for `len` itself too.
    pub fn new(len: usize) -> Bitmap {
        Bitmap(vec![0; len / 64 + 1])
    }

    #[inline(always)]
    pub fn contains(&self, index: usize) -> bool {
        self.0[index / 64] >> (index % 64) & 1 == 1
    }

    /// Sets the bit, and tells whether it was clear.
    #[inline(always)]
    pub fn insert(&mut self, index: usize) -> bool {
        let (word, bit) = (&mut self.0[index / 64], 1 << (index % 64));
        let was_clear = *word & bit == 0;
        *word |= bit;
        was_clear
    }

    /// Sets `count` bits, at least one, and tells whether any was clear.
    #[inline(always)]
    pub fn insert_run(&mut self, first: usize, count: usize) -> bool {
        if first % 64 + count > 64 {
            std::hint::cold_path();
            return (first..first + count).fold(false, |any, index| self.insert(index) | any);
        }
        let (word, bits) = (&mut self.0[first / 64], u64::MAX >> (64 - count) << (first % 64));
        let was_clear = *word & bits != bits;
        *word |= bits;
        was_clear
    }
}
