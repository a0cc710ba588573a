//! The hash behind `term_hash/2`. It is the same on every system, since a program may take one while it is
//! compiled and look for it on another.

#[derive(Default)]
pub struct Hasher(pub u64);

impl Hasher {
    /// Folds the two halves of a product, so that each bit of the word reaches all of the hash.
    #[inline]
    pub fn word(&mut self, kind: u32, word: u64) {
        let state = self.0.wrapping_add(u64::from(kind).wrapping_mul(0xbf58_476d_1ce4_e5b9));
        let product = u128::from(state ^ word) * 0x9e37_79b9_7f4a_7c15;
        self.0 = (product >> 64) as u64 ^ product as u64;
    }

    #[inline]
    pub fn bytes(&mut self, kind: u32, bytes: &[u8]) {
        let (words, rest) = bytes.as_chunks();
        words.iter().for_each(|word| self.word(kind, u64::from_le_bytes(*word)));
        self.word(!kind, rest.iter().fold(1, |word, &byte| word << 8 | u64::from(byte)));
    }
}
