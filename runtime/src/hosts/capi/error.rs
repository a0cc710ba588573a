//! Errors as values, and the guard that keeps panics out of C.

use std::ffi::{CString, c_char, c_int};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr;
use std::sync::OnceLock;

use super::values::release;
use crate::hosts::embed::foreign::panic_message;
use crate::{Error, Result, Term};

pub struct CError {
    error: Error,
    message: OnceLock<CString>,
}

/// Where a function puts its error. It may be null.
pub type ErrorSlot = *mut *mut CError;

/// The header's contract was broken in a way that can be noticed.
pub(super) fn misuse(what: &str) -> Error {
    Error::formal("usage_error", [Term::string(what)])
}

pub(super) fn without_panic<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|panic| Err(Error::formal("rust_panic", [Term::string(panic_message(&*panic))])))
}

/// Runs `work`, and stores its error or null.
pub(super) unsafe fn attempt<T>(slot: ErrorSlot, work: impl FnOnce() -> Result<T>) -> Option<T> {
    let (value, error) = match without_panic(work) {
        Ok(value) => (Some(value), None),
        Err(error) => (None, Some(Box::new(CError { error, message: OnceLock::new() }))),
    };
    if !slot.is_null() {
        // SAFETY: invariant "header contract".
        unsafe { slot.write(error.map_or(ptr::null_mut(), Box::into_raw)) };
    }
    value
}

/// As `attempt`, giving the header's `TRUE`, `FALSE` or `ERROR`.
pub unsafe fn status(slot: ErrorSlot, work: impl FnOnce() -> Result<bool>) -> c_int {
    // SAFETY: invariant "header contract".
    unsafe { attempt(slot, work) }.map_or(-1, c_int::from)
}

unsafe fn inner<'a>(error: *const CError) -> Option<&'a Error> {
    // SAFETY: invariant "header contract".
    unsafe { error.as_ref() }.map(|error| &error.error)
}

pub unsafe fn error_kind_of(error: *const CError) -> c_int {
    // SAFETY: invariant "header contract".
    match unsafe { inner(error) } {
        None => 0,
        Some(Error::Exception(_)) => 1,
        Some(Error::Failed(_)) => 2,
        Some(Error::Halt(_)) => 3,
        Some(Error::InferenceLimit) => 4,
        Some(Error::TimeLimit) => 5,
        Some(Error::Cancelled) => 6,
        Some(Error::Load(_)) => 7,
        Some(Error::Io(_)) => 8,
    }
}

pub unsafe fn error_message(error: *const CError) -> *const c_char {
    // SAFETY: invariant "header contract".
    let Some(CError { error, message }) = (unsafe { error.as_ref() }) else { return c"no error".as_ptr() };
    let text = || without_panic(|| Ok(error.to_string())).unwrap_or_default().replace('\0', "\\0");
    message.get_or_init(|| CString::new(text()).unwrap_or_default()).as_ptr()
}

pub unsafe fn error_term(error: *const CError) -> *const Term {
    // SAFETY: invariant "header contract".
    unsafe { inner(error) }.and_then(Error::term).map_or(ptr::null(), ptr::from_ref)
}

pub unsafe fn error_halt_status(error: *const CError) -> c_int {
    // SAFETY: invariant "header contract".
    if let Some(Error::Halt(status)) = unsafe { inner(error) } { *status } else { 0 }
}

pub unsafe fn error_free(error: *mut CError) {
    // SAFETY: invariant "header contract".
    unsafe { release(error) }
}
