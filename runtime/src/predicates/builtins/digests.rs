//! What sums a term up: SHA-1 (FIPS 180-4), for `variant_sha1/2`, and its size.

use crate::predicates::terms::text;

builtins! {
    "$term_size"/2 => |m, [term, size]| {
        let (mut seen, mut waiting, mut cells) = (rustc_hash::FxHashSet::default(), vec![term], 0);
        while let Some(term) = waiting.pop() {
            if let Some(compound) = term.as_compound().filter(|_| seen.insert(term.identity())) {
                cells += compound.arity() + usize::from(term.as_pair().is_none());
                waiting.extend(compound.args());
            }
        }
        let cells = m.int(cells as i64);
        Ok(m.unify(size, cells))
    };
    "$sha1"/2 => |m, [given, digest]| {
        let found = sha1(text::expect_any(m, given, "text")?.as_bytes());
        let found = m.atom(&found.map(|word| format!("{word:08x}")).concat());
        Ok(m.unify(digest, found))
    };
}

fn sha1(message: &[u8]) -> [u32; 5] {
    let mut padded = [message, &[0x80]].concat();
    padded.resize((padded.len() + 8).next_multiple_of(64) - 8, 0);
    padded.extend((message.len() as u64 * 8).to_be_bytes());
    let mut state = [0x6745_2301_u32, 0xefcd_ab89, 0x98ba_dcfe, 0x1032_5476, 0xc3d2_e1f0];
    for block in padded.as_chunks::<64>().0 {
        let (mut words, [mut a, mut b, mut c, mut d, mut e]) = ([0_u32; 80], state);
        for round in 0..80 {
            words[round] = match block.as_chunks::<4>().0.get(round) {
                Some(bytes) => u32::from_be_bytes(*bytes),
                None => (words[round - 3] ^ words[round - 8] ^ words[round - 14] ^ words[round - 16])
                    .rotate_left(1),
            };
            let (mixed, constant) = match round / 20 {
                0 => (b & c | !b & d, 0x5a82_7999),
                1 => (b ^ c ^ d, 0x6ed9_eba1),
                2 => (b & c | b & d | c & d, 0x8f1b_bcdc),
                _ => (b ^ c ^ d, 0xca62_c1d6),
            };
            let sum =
                [mixed, e, constant, words[round]].into_iter().fold(a.rotate_left(5), u32::wrapping_add);
            (a, b, c, d, e) = (sum, a, b.rotate_left(30), c, d);
        }
        state.iter_mut().zip([a, b, c, d, e]).for_each(|(word, more)| *word = word.wrapping_add(more));
    }
    state
}

#[cfg(test)]
mod tests {
    #[test]
    fn digests_are_those_of_the_standard() {
        assert_eq!(super::sha1(b"abc"), [0xa9993e36, 0x4706816a, 0xba3e2571, 0x7850c26c, 0x9cd0d89d]);
        let two_blocks = b"abcdbcdecdefdefgefghfghighijhijkijkljklmklmnlmnomnopnopq";
        assert_eq!(super::sha1(two_blocks), [0x84983e44, 0x1c3bd26e, 0xbaae4aa1, 0xf95129e5, 0xe54670f1]);
    }
}
