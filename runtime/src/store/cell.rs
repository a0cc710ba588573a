//! The word that every term is made of: a three-bit tag under a pointer or a value.

use std::hint::cold_path;
use std::ptr;

use super::atoms::Atom;

/// The low three bits of a cell. Both kinds of variable end in `00`, so one test finds either.
pub mod tag {
    pub const REFERENCE: u64 = 0;
    pub const STRUCTURE: u64 = 1;
    pub const LIST: u64 = 2;
    pub const INTEGER: u64 = 3;
    pub const ATTRIBUTED: u64 = 4;
    /// An atom, or with an arity in the upper half, the functor that opens a structure.
    pub const ATOM: u64 = 5;
    pub const FLOAT: u64 = 6;
    /// A big integer, a fraction, a string or a rare float, outside the heap.
    pub const BLOB: u64 = 7;
}

/// One word of the heap, the stack or a register.
///
/// Invariant "live cell": a pointer-tagged cell in use points at initialised cells of the heap, a
/// spill or a constant. Every `unsafe fn` here needs that and nothing else, unless it says so.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[repr(transparent)]
pub struct Cell(pub u64);

/// Moves the exponents of zero and of 1e-19 to 3e19 onto the float tag, so those floats are
/// immediate (Melançon, Feeley and Serrano's self-tagging).
const FLOAT_BIAS: u64 = (1 << 58) + (tag::FLOAT << 59);

impl Cell {
    /// Fills a register that holds nothing.
    pub const NONE: Cell = Cell(0);
    pub const NIL: Cell = Cell::atom(Atom::NIL);
    /// The functor of `name()`, which is held as `'$()'(name)`. So every structure has an argument, and only
    /// what takes terms apart by position need know.
    pub const NO_ARGUMENTS: Cell = Cell::functor(Atom::NO_ARGUMENTS, 1);
    pub const MIN_INT: i64 = i64::MIN >> 3;
    pub const MAX_INT: i64 = i64::MAX >> 3;

    #[inline(always)]
    pub const fn atom(atom: Atom) -> Cell {
        Cell::functor(atom, 0)
    }

    #[inline(always)]
    pub const fn functor(name: Atom, arity: usize) -> Cell {
        Cell((arity as u64) << 32 | (name.0 as u64) << 3 | tag::ATOM)
    }

    /// An integer that is known to fit 61 bits.
    #[inline(always)]
    pub const fn int(value: i64) -> Cell {
        Cell((value << 3) as u64 | tag::INTEGER)
    }

    #[inline(always)]
    pub const fn try_int(value: i64) -> Option<Cell> {
        if (value << 3) >> 3 == value { Some(Cell::int(value)) } else { None }
    }

    #[inline(always)]
    pub const fn try_float(value: f64) -> Option<Cell> {
        let word = value.to_bits().wrapping_add(FLOAT_BIAS).rotate_left(5);
        if word & 7 == tag::FLOAT { Some(Cell(word)) } else { None }
    }

    #[inline(always)]
    pub fn pointer(address: *mut Cell, tag: u64) -> Cell {
        Cell(address.expose_provenance() as u64 + tag)
    }

    /// Hides an aligned Rust pointer from the collector, which takes it for an integer.
    #[inline(always)]
    pub fn opaque<T>(address: *const T) -> Cell {
        const { assert!(align_of::<T>() >= align_of::<Cell>()) };
        Cell::pointer(address.cast_mut().cast(), tag::INTEGER)
    }

    #[inline(always)]
    pub const fn tag(self) -> u64 {
        self.0 & 7
    }

    #[inline(always)]
    pub fn address(self) -> *mut Cell {
        ptr::with_exposed_provenance_mut((self.0 & !7) as usize)
    }

    /// The address of a cell whose tag is known: the subtraction folds into the load.
    #[inline(always)]
    pub fn untagged(self, tag: u64) -> *mut Cell {
        ptr::with_exposed_provenance_mut(self.0.wrapping_sub(tag) as usize)
    }

    /// `tags` has a bit for each tag. Repeated four times, it can be tested with no mask.
    #[inline(always)]
    const fn has_tag_in(self, tags: u8) -> bool {
        u32::from_le_bytes([tags; 4]).wrapping_shr(self.0 as u32) & 1 == 1
    }

    #[inline(always)]
    pub const fn is_pointer(self) -> bool {
        self.has_tag_in(0b1_0111)
    }

    /// An atom, a small integer or an immediate float, which equals only the same word.
    #[inline(always)]
    pub const fn is_immediate(self) -> bool {
        self.has_tag_in(0b110_1000)
    }

    /// After `deref`: an unbound variable, with attributes or without.
    #[inline(always)]
    pub const fn is_var(self) -> bool {
        self.0 & 3 == 0
    }

    #[inline(always)]
    pub const fn is_int(self) -> bool {
        self.0.wrapping_sub(tag::INTEGER) & 7 == 0
    }

    #[inline(always)]
    pub const fn is_list(self) -> bool {
        self.0.wrapping_sub(tag::LIST) & 7 == 0
    }

    #[inline(always)]
    pub const fn is_structure(self) -> bool {
        self.0.wrapping_sub(tag::STRUCTURE) & 7 == 0
    }

    #[inline(always)]
    pub const fn is_compound(self) -> bool {
        self.tag().wrapping_sub(1) < 2
    }

    #[inline(always)]
    pub const fn is_atom(self) -> bool {
        self.tag() == tag::ATOM
    }

    #[inline(always)]
    pub const fn is_atomic(self) -> bool {
        !self.is_pointer()
    }

    #[inline(always)]
    pub const fn is_callable(self) -> bool {
        self.is_atom() || self.is_compound()
    }

    #[inline(always)]
    pub const fn is_blob(self) -> bool {
        self.tag() == tag::BLOB
    }

    #[inline(always)]
    pub const fn int_value(self) -> i64 {
        self.0 as i64 >> 3
    }

    #[inline(always)]
    pub const fn float_value(self) -> f64 {
        f64::from_bits(self.0.rotate_right(5).wrapping_sub(FLOAT_BIAS))
    }

    /// The name of an atom or functor cell.
    #[inline(always)]
    pub const fn name(self) -> Atom {
        Atom(self.0 as u32 >> 3)
    }

    /// The arity of an atom or functor cell.
    #[inline(always)]
    pub const fn arity(self) -> usize {
        (self.0 >> 32) as usize
    }

    /// Follows bindings to a value or an unbound variable.
    #[inline(always)]
    pub unsafe fn deref(self) -> Cell {
        if !self.is_var() {
            return self;
        }
        // SAFETY: invariant "live cell".
        unsafe {
            let next = *self.address();
            if next == self {
                return self;
            } else if !next.is_var() {
                return next;
            }
            // Few chains are this long, and a loop on the usual path would take its registers.
            cold_path();
            next.deref_compactly()
        }
    }

    /// `deref` for a cell that is seldom a variable or a reference.
    #[inline(always)]
    pub unsafe fn deref_bound(self) -> Cell {
        if !self.is_var() {
            return self;
        }
        cold_path();
        // SAFETY: invariant "live cell".
        unsafe { self.deref_compactly() }
    }

    /// `deref` in less code, for a path that is seldom taken. WebAssembly is compiled as it runs, and
    /// a loop in each place would double that work.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    #[cfg_attr(target_family = "wasm", inline(never))]
    pub(crate) unsafe fn deref_compactly(mut self) -> Cell {
        while self.is_var() {
            // SAFETY: invariant "live cell".
            let next = unsafe { *self.address() };
            if next == self {
                break;
            }
            self = next;
        }
        self
    }

    /// The head of a list cell.
    #[inline(always)]
    pub unsafe fn head(self) -> Cell {
        // SAFETY: invariant "live cell".
        unsafe { *self.untagged(tag::LIST) }
    }

    /// The tail of a list cell.
    #[inline(always)]
    pub unsafe fn tail(self) -> Cell {
        // SAFETY: invariant "live cell".
        unsafe { *self.untagged(tag::LIST).add(1) }
    }

    /// The functor of a structure cell.
    #[inline(always)]
    pub unsafe fn header(self) -> Cell {
        // SAFETY: invariant "live cell".
        unsafe { *self.untagged(tag::STRUCTURE) }
    }

    /// The argument of a structure cell at `index`, which counts from 0 and is below the arity.
    #[inline(always)]
    pub unsafe fn arg(self, index: usize) -> Cell {
        // SAFETY: invariant "live cell".
        unsafe { *self.untagged(tag::STRUCTURE).add(index + 1) }
    }

    /// The functor and the first argument's address, of an atom, a list or a structure.
    #[inline(always)]
    pub unsafe fn parts(self) -> (Cell, *mut Cell) {
        match self.tag() {
            tag::LIST => (Cell::functor(Atom::DOT, 2), self.untagged(tag::LIST)),
            // SAFETY: invariant "live cell".
            tag::STRUCTURE => unsafe { (self.header(), self.untagged(tag::STRUCTURE).add(1)) },
            _ => (self, ptr::dangling_mut()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn everyday_floats_are_immediate_and_exact() {
        for value in [0.0, -0.0, 1.0, -2.5, 1e-18, 1e19, std::f64::consts::PI] {
            let cell = Cell::try_float(value).unwrap();
            assert_eq!(cell.float_value().to_bits(), value.to_bits());
        }
        assert_eq!(Cell::try_float(1e100), None);
    }

    #[test]
    fn small_integers_end_at_61_bits() {
        assert_eq!(Cell::try_int(Cell::MAX_INT).unwrap().int_value(), Cell::MAX_INT);
        assert_eq!(Cell::try_int(Cell::MIN_INT).unwrap().int_value(), Cell::MIN_INT);
        assert_eq!(Cell::try_int(Cell::MAX_INT + 1), None);
        assert_eq!(Cell::try_int(Cell::MIN_INT - 1), None);
    }
}
