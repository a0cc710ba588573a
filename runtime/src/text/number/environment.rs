//! What an evaluation depends on besides its arguments: the dialect, its limits and random state.

use dashu_int::ops::BitTest;
use dashu_int::{IBig, UBig};

use super::{ArithError, Modes, Watch};
use crate::text::platform;

/// The settings and state that evaluation uses. Each engine has its own.
#[derive(Clone, Debug)]
pub struct Environment {
    /// Follow ISO where SWI-Prolog departs from it.
    pub iso: bool,
    pub modes: Modes,
    /// The most memory that one operation may need. Checked before it starts.
    pub max_bytes: usize,
    /// What interrupts an operation on very large integers.
    pub watch: Watch,
    /// SplitMix64's state (Steele, Lea and Flood, "Fast splittable pseudorandom number generators"),
    /// seeded on first use.
    pub random_state: Option<u64>,
}

impl Default for Environment {
    fn default() -> Environment {
        Environment {
            iso: false,
            modes: Modes::default(),
            max_bytes: 1 << 30,
            watch: Watch::default(),
            random_state: None,
        }
    }
}

/// Multiplication holds its operands, its result and scratch space at once.
const WORKING_COPIES: u64 = 4;

impl Environment {
    /// Checks that there is room to compute an integer of `bits` bits.
    pub(super) fn allow_bits(&self, bits: u64) -> Result<(), ArithError> {
        let limit = self.max_bytes.min(isize::MAX as usize / 8) as u64;
        if bits / 8 <= limit / WORKING_COPIES { Ok(()) } else { Err(ArithError::Resource) }
    }

    /// The next 64 random bits.
    pub fn random_bits(&mut self) -> u64 {
        let state = self.random_state.get_or_insert_with(platform::random_seed);
        *state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (*state ^ (*state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    /// A float strictly between 0 and 1.
    pub(super) fn random_float(&mut self) -> f64 {
        ((self.random_bits() >> 12) as f64 + 0.5) / (1u64 << 52) as f64
    }

    /// An integer from 0 up to the positive `bound`, which is excluded.
    pub(super) fn random_below(&mut self, bound: i64) -> i64 {
        let mask = (bound as u64).next_power_of_two() - 1;
        loop {
            let drawn = (self.random_bits() & mask) as i64;
            if drawn < bound {
                return drawn;
            }
        }
    }

    /// As [`Self::random_below`], for a big bound.
    pub(super) fn random_below_big(&mut self, bound: &IBig) -> IBig {
        let bits = bound.bit_len();
        loop {
            let bytes: Vec<u8> =
                (0..bits.div_ceil(64)).flat_map(|_| self.random_bits().to_le_bytes()).collect();
            let mut drawn = UBig::from_le_bytes(&bytes);
            drawn.clear_high_bits(bits);
            if drawn.as_ibig() < bound {
                return drawn.into();
            }
        }
    }
}
