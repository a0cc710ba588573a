//! Arithmetic in 128 bits, for code that computes hashes, random numbers or bitboards.

use std::cmp::Ordering;

use crate::engine::machine::{Blob, Cell, Machine};
use crate::store::unboxed::integer_operators;

/// An integer, or unknown where the exact result does not fit or is an error.
#[derive(Clone, Copy)]
pub struct Wide(Option<i128>);

/// What `of_blob` gives for anything else. An `Option` would come back through memory.
const NO_VALUE: i128 = i128::MIN;

#[inline(never)]
fn of_blob(blob: &Blob) -> i128 {
    match blob {
        Blob::Long(value) => (*value).into(),
        Blob::Big(value) => value.try_into().unwrap_or(NO_VALUE),
        _ => NO_VALUE,
    }
}

impl Cell {
    /// The value of a dereferenced cell.
    #[inline(always)]
    pub unsafe fn wide(self) -> Wide {
        if self.is_int() {
            return Wide::new(self.int_value().into());
        }
        // SAFETY: invariant "owned blob".
        Wide(self.is_blob().then(|| of_blob(unsafe { self.blob() })).filter(|value| *value != NO_VALUE))
    }
}

impl Machine {
    #[inline(always)]
    pub fn wide_cell(&mut self, value: Wide) -> Option<Cell> {
        if let Some(cell) = value.cell() { Some(cell) } else { Some(self.big_cell(value.0?)) }
    }

    #[inline(never)]
    fn big_cell(&mut self, value: i128) -> Cell {
        let cell =
            self.blobs.create(i64::try_from(value).map_or_else(|_| Blob::Big(value.into()), Blob::Long));
        self.watch_memory();
        cell
    }
}

macro_rules! methods {
    ($($method:ident |$a:ident, $b:ident| $result:expr;)*) => {
        impl Wide {$(
            #[inline(always)]
            pub fn $method(self, other: Wide) -> Wide {
                Wide(if let (Some($a), Some($b)) = (self.0, other.0) { $result } else { None })
            }
        )*}
    };
}

integer_operators!(Wide, u128);

// Only the low bits of a wrapping result are exact, so it goes only under a mask.
methods! {
    modulo |a, b| (b > 0).then(|| if b & (b - 1) == 0 { a & (b - 1) } else { a.rem_euclid(b) });
    wrapping_add |a, b| Some(a.wrapping_add(b));
    wrapping_sub |a, b| Some(a.wrapping_sub(b));
    wrapping_mul |a, b| Some(a.wrapping_mul(b));
    wrapping_shl |a, b| ((b as u128) < 128).then(|| a << b);
}

impl Wide {
    #[inline(always)]
    pub const fn new(value: i128) -> Wide {
        Wide(Some(value))
    }

    /// Its cell, if it is a small integer.
    #[inline(always)]
    pub fn cell(self) -> Option<Cell> {
        Cell::try_int(i64::try_from(self.0?).ok()?)
    }

    #[inline(always)]
    pub fn order(self, other: Wide) -> Option<Ordering> {
        Some(self.0?.cmp(&other.0?))
    }
}
