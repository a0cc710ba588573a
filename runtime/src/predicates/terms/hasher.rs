//! The hash behind `term_hash/2`. Programs store its values, and may take one while they are compiled and look for it
//! on another system. So it is fixed here: it is what version 2.1 of the crate rustc-hash computes on 64 bits.

use dashu_int::IBig;
use dashu_int::ops::UnsignedAbs;

#[derive(Default)]
pub struct Hasher(u64);

/// The first `N` bytes, as a little-endian number.
#[inline]
fn number<const N: usize>(bytes: &[u8]) -> u64 {
    bytes[..N].iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte))
}

/// The two halves of a product, one laid over the other.
#[inline]
fn folded(left: u64, right: u64) -> u64 {
    let product = u128::from(left) * u128::from(right);
    (product >> 64) as u64 ^ product as u64
}

fn digest(bytes: &[u8]) -> u64 {
    let (length, last) = (bytes.len(), |count: usize| &bytes[bytes.len() - count..]);
    let round = |[older, newer]: [u64; 2], block: &[u8; 16]| {
        [newer, folded(older ^ number::<8>(block), 0xa409_3822_299f_31d0 ^ number::<8>(&block[8..]))]
    };
    let blocks = bytes[..length.saturating_sub(1)].as_chunks().0;
    let state = blocks.iter().fold([0x243f_6a88_85a3_08d3, 0x1319_8a2e_0370_7344], round);
    let ends = match length {
        0 => [0, 0],
        1..4 => [number::<1>(bytes), number::<1>(last(1)) << 8 | u64::from(bytes[length / 2])],
        4..8 => [bytes, last(4)].map(number::<4>),
        _ => [last(length.min(16)), last(8)].map(number::<8>),
    };
    folded(state[0] ^ ends[0], state[1] ^ ends[1]) ^ length as u64
}

impl Hasher {
    #[inline]
    pub fn words<const N: usize>(&mut self, words: [u64; N]) -> &mut Hasher {
        self.0 = words
            .iter()
            .fold(self.0, |hash, word| hash.wrapping_add(*word).wrapping_mul(0xf135_7aea_2e62_a9c5));
        self
    }

    #[inline]
    pub fn text(&mut self, text: &str) -> &mut Hasher {
        self.words([digest(text.as_bytes()), 0xff])
    }

    /// Its sign, and its size in 64-bit words.
    pub fn integer(&mut self, value: &IBig) -> &mut Hasher {
        let mut bytes = value.unsigned_abs().to_le_bytes().into_vec();
        bytes.resize(bytes.len().next_multiple_of(8), 0);
        self.words([(*value < IBig::ZERO).into(), bytes.len() as u64 / 8, digest(&bytes)])
    }

    pub fn finish(&self) -> u64 {
        self.0.rotate_left(26)
    }
}
