//! Moves numbers, text and arrays across the boundary. What C receives is one block from `malloc`.

use std::alloc::{Layout, handle_alloc_error};
use std::ffi::{CStr, CString, c_char, c_void};
use std::ptr;

use super::error::{misuse, without_panic};
use crate::{Error, FromTerm, Result, Term};

#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
mod libc {
    unsafe extern "C" {
        pub safe fn malloc(size: usize) -> *mut std::ffi::c_void;
        pub fn free(memory: *mut std::ffi::c_void);
    }
}

/// With no C library, a block comes from Rust's allocator, and its size stands before it.
#[cfg(all(target_family = "wasm", target_os = "unknown"))]
mod libc {
    use std::ffi::c_void;

    pub fn malloc(size: usize) -> *mut c_void {
        let mut block = vec![0_u64; size.div_ceil(size_of::<u64>()) + 1].into_boxed_slice();
        block[0] = block.len() as u64;
        Box::into_raw(block).cast::<u64>().wrapping_add(1).cast()
    }

    pub unsafe fn free(memory: *mut c_void) {
        if !memory.is_null() {
            let block = memory.cast::<u64>().wrapping_sub(1);
            // SAFETY: invariant "header contract": the block came from `malloc`.
            drop(unsafe { Box::from_raw(std::ptr::slice_from_raw_parts_mut(block, *block as usize)) });
        }
    }
}

pub unsafe fn free(memory: *mut c_void) {
    // SAFETY: invariant "header contract": the block came from `allocate`.
    unsafe { libc::free(memory) }
}

pub(super) fn allocate<T>(bytes: usize) -> *mut T {
    let memory = libc::malloc(bytes.max(1));
    if memory.is_null() {
        handle_alloc_error(Layout::new::<T>());
    }
    memory.cast()
}

fn copy_out<T: Copy>(values: &[T]) -> *mut T {
    let block = allocate::<T>(size_of_val(values));
    // SAFETY: the block is new, large enough, and aligned for any C type.
    unsafe { block.copy_from_nonoverlapping(values.as_ptr(), values.len()) };
    block
}

pub(super) fn text_out(text: &str) -> *mut c_char {
    copy_out(&[text.as_bytes(), &[0]].concat()).cast()
}

pub(super) fn boxed<T>(value: Option<T>) -> *mut T {
    value.map_or(ptr::null_mut(), |value| Box::into_raw(Box::new(value)))
}

pub(super) unsafe fn release<T>(object: *mut T) {
    if !object.is_null() {
        // SAFETY: invariant "header contract": the object came from `boxed`, and is freed once.
        let object = unsafe { Box::from_raw(object) };
        let _ = without_panic(|| {
            drop(object);
            Ok(())
        });
    }
}

pub unsafe fn text<'a>(text: *const c_char) -> Result<&'a str> {
    if text.is_null() {
        return Err(misuse("a string is NULL"));
    }
    // SAFETY: invariant "header contract": the string ends with a zero byte.
    unsafe { CStr::from_ptr(text) }.to_str().map_err(|_| misuse("a string is not UTF-8"))
}

pub unsafe fn term(term: *const Term) -> Result<Term> {
    // SAFETY: invariant "header contract".
    unsafe { term.as_ref() }.cloned().ok_or_else(|| misuse("a term is NULL"))
}

/// Converts each element of a C array.
pub unsafe fn array<T: Copy>(
    items: *const T,
    count: usize,
    convert: impl Fn(T) -> Result<Term>,
) -> Result<Vec<Term>> {
    if items.is_null() && count > 0 {
        return Err(misuse("an array is NULL"));
    }
    // SAFETY: invariant "header contract": the array has `count` elements.
    (0..count).map(|index| convert(unsafe { items.add(index).read() })).collect()
}

/// Text that C can hold.
pub struct Text(CString);

impl FromTerm for Text {
    fn from_term(term: &Term) -> Result<Self> {
        CString::new(term.text()?).map(Self).map_err(|_| Error::formal("representation_error", ["c_string"]))
    }
}

/// An output of a typed function. All outputs are converted before any is handed over, so an error leaks nothing.
pub trait Output: FromTerm {
    type C;

    fn into_c(self) -> Self::C;
}

impl Output for i64 {
    type C = i64;

    fn into_c(self) -> i64 {
        self
    }
}

impl Output for f64 {
    type C = f64;

    fn into_c(self) -> f64 {
        self
    }
}

impl Output for Text {
    type C = *mut c_char;

    fn into_c(self) -> *mut c_char {
        copy_out(self.0.as_bytes_with_nul()).cast()
    }
}

impl Output for Term {
    type C = *mut Term;

    fn into_c(self) -> *mut Term {
        boxed(Some(self))
    }
}

impl Output for Vec<i64> {
    type C = *mut i64;

    fn into_c(self) -> *mut i64 {
        copy_out(&self)
    }
}

impl Output for Vec<f64> {
    type C = *mut f64;

    fn into_c(self) -> *mut f64 {
        copy_out(&self)
    }
}

/// The pointers, then the text that they point to.
impl Output for Vec<Text> {
    type C = *mut *mut c_char;

    fn into_c(self) -> *mut *mut c_char {
        let texts = || self.iter().map(|text| text.0.as_bytes_with_nul());
        let bytes = texts().map(|text| size_of::<*mut c_char>() + text.len()).sum();
        let pointers = allocate::<*mut c_char>(bytes);
        // SAFETY: the block has room for a pointer and the bytes of each text, and nothing else is written.
        unsafe {
            let mut next = pointers.add(self.len()).cast::<u8>();
            for (index, text) in texts().enumerate() {
                pointers.add(index).write(next.cast());
                next.copy_from_nonoverlapping(text.as_ptr(), text.len());
                next = next.add(text.len());
            }
        }
        pointers
    }
}

/// Stores an output, unless the caller passed null to ignore it.
pub unsafe fn deliver<T: Output>(value: T, to: *mut T::C) {
    if !to.is_null() {
        // SAFETY: invariant "header contract".
        unsafe { to.write(value.into_c()) };
    }
}

pub unsafe fn deliver_count(count: usize, to: *mut usize) {
    if !to.is_null() {
        // SAFETY: invariant "header contract".
        unsafe { to.write(count) };
    }
}
