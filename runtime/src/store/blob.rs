//! Atomic values too big for a cell. They live outside the heap and never move.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use dashu_int::IBig;
use rustc_hash::{FxHashSet, FxHasher};

use super::cell::{Cell, tag};
use crate::text::number::Rational;

/// Each value has one form: the smallest of cell, `Long` and `Big` that holds it.
#[derive(PartialEq, Eq, Hash, Debug)]
#[repr(align(8))]
pub enum Blob {
    Long(i64),
    Big(IBig),
    Rational(Box<Rational>),
    /// The bits of a float that has no immediate form.
    Float(u64),
    String(Text),
}

/// The characters of a string. Short ones sit in the blob, which then takes one allocation.
#[derive(PartialEq, Eq, Hash, Debug)]
pub struct Text(Characters);

#[derive(PartialEq, Eq, Hash, Debug)]
enum Characters {
    /// So many bytes of UTF-8, and then zeros.
    Short(u8, [u8; Text::SHORT]),
    Long(Box<str>),
}

impl Text {
    const SHORT: usize = 38;

    #[inline]
    pub fn new(text: impl AsRef<str> + Into<Box<str>>) -> Text {
        let (given, mut bytes) = (text.as_ref().as_bytes(), [0; Text::SHORT]);
        let Some(start) = bytes.get_mut(..given.len()) else { return Text(Characters::Long(text.into())) };
        start.copy_from_slice(given);
        Text(Characters::Short(given.len() as u8, bytes))
    }
}

impl std::ops::Deref for Text {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        match &self.0 {
            // SAFETY: `Text::new` or `Blobs::create_string` copied these bytes from a whole `str`.
            Characters::Short(length, bytes) => unsafe {
                str::from_utf8_unchecked(&bytes[..usize::from(*length)])
            },
            Characters::Long(text) => text,
        }
    }
}

impl Blob {
    pub fn cell(self: &Arc<Blob>) -> Cell {
        Cell::pointer(Arc::as_ptr(self).cast_mut().cast(), tag::BLOB)
    }

    pub fn bytes(&self) -> usize {
        80 + match self {
            Blob::Big(value) => size_of_val(value.as_sign_words().1),
            Blob::Rational(value) => size_of::<Rational>() + value.bits() / 8,
            Blob::String(text) => text.len(),
            Blob::Long(_) | Blob::Float(_) => 0,
        }
    }

    /// An integer cell that equal blobs share, for use as an index key.
    pub fn key(&self) -> Cell {
        let mut hasher = FxHasher::default();
        self.hash(&mut hasher);
        Cell::int(hasher.finish() as i64 >> 3)
    }
}

/// Invariant "owned blob": the blob behind a cell in use is owned by the machine's `Blobs`, or by
/// the clause or stored term that the cell is in. The functions below need it.
impl Cell {
    #[inline(always)]
    pub unsafe fn blob<'a>(self) -> &'a Blob {
        // SAFETY: invariant "owned blob".
        unsafe { &*self.untagged(tag::BLOB).cast() }
    }

    pub unsafe fn share_blob(self) -> Arc<Blob> {
        let blob = self.untagged(tag::BLOB).cast_const().cast::<Blob>();
        // SAFETY: invariant "owned blob"; the pointer came from `Arc::as_ptr`.
        unsafe {
            Arc::increment_strong_count(blob);
            Arc::from_raw(blob)
        }
    }

    #[inline(always)]
    pub unsafe fn is_integer(self) -> bool {
        // SAFETY: invariant "owned blob".
        self.is_int() || self.is_blob() && matches!(unsafe { self.blob() }, Blob::Long(_) | Blob::Big(_))
    }

    #[inline(always)]
    pub unsafe fn is_float(self) -> bool {
        // SAFETY: invariant "owned blob".
        self.tag() == tag::FLOAT || self.is_blob() && matches!(unsafe { self.blob() }, Blob::Float(_))
    }

    #[inline(always)]
    pub unsafe fn is_string(self) -> bool {
        // SAFETY: invariant "owned blob".
        self.is_blob() && matches!(unsafe { self.blob() }, Blob::String(_))
    }

    #[inline(always)]
    pub unsafe fn is_number(self) -> bool {
        // SAFETY: invariant "owned blob".
        self.is_int() || self.tag() == tag::FLOAT || self.is_blob() && !unsafe { self.is_string() }
    }
}

/// Keeps alive the blobs that the heap, the stack and the registers may point at.
#[derive(Default)]
pub struct Blobs {
    owned: Vec<Arc<Blob>>,
    /// Allocations that the last sweep found unused, to be filled again.
    spare: Vec<Arc<Blob>>,
    pub bytes: usize,
}

impl Blobs {
    const MOST_SPARE: usize = 1 << 14;

    #[inline]
    pub fn create(&mut self, value: Blob) -> Cell {
        self.bytes += value.bytes();
        let mut spare = self.spare.pop();
        match spare.as_mut().and_then(Arc::get_mut) {
            Some(place) => *place = value,
            None => spare = Some(Arc::new(value)),
        }
        self.owned.extend(spare);
        self.owned[self.owned.len() - 1].cell()
    }

    /// As `create`. A short text goes straight to its place: moving freshly copied bytes stalls.
    #[inline]
    pub fn create_string(&mut self, text: impl AsRef<str> + Into<Box<str>>) -> Cell {
        let given = text.as_ref().as_bytes();
        if given.len() <= Text::SHORT
            && let Some(mut blob) = self.spare.pop()
            && let Some(place) = Arc::get_mut(&mut blob)
        {
            *place = Blob::String(Text(Characters::Short(given.len() as u8, [0; Text::SHORT])));
            if let Blob::String(Text(Characters::Short(_, bytes))) = place {
                bytes[..given.len()].copy_from_slice(given);
            }
            self.bytes += place.bytes();
            let cell = blob.cell();
            self.owned.push(blob);
            return cell;
        }
        self.create(Blob::String(Text::new(text)))
    }

    pub fn adopt(&mut self, blob: Arc<Blob>) -> Cell {
        let cell = blob.cell();
        self.bytes += if Arc::strong_count(&blob) == 1 { blob.bytes() } else { size_of::<usize>() };
        self.owned.push(blob);
        cell
    }

    /// Lets go of every blob that is not in `used`, and of second references to those that are.
    pub fn sweep(&mut self, mut used: FxHashSet<Cell>) {
        for blob in self.owned.extract_if(.., |blob| !used.remove(&blob.cell())) {
            // A large value is not worth holding on to for the sake of its header.
            if self.spare.len() < Blobs::MOST_SPARE && blob.bytes() < 256 && Arc::strong_count(&blob) == 1 {
                self.spare.push(blob);
            }
        }
        self.bytes = self.owned.iter().map(|blob| blob.bytes()).sum();
    }
}
