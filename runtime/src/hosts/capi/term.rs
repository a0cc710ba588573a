//! Terms, as C builds and inspects them.

use std::ffi::{c_char, c_int};
use std::ptr;

use super::error::{ErrorSlot, attempt, without_panic};
use super::values::{self, boxed, deliver_count, release, text_out};
use crate::{Term, View};

pub unsafe fn term_new_variable() -> *mut Term {
    boxed(Some(Term::variable()))
}

pub unsafe fn term_new_atom(name: *const c_char) -> *mut Term {
    // SAFETY: invariant "header contract".
    boxed(unsafe { values::text(name) }.ok().map(Term::atom))
}

pub unsafe fn term_new_string(text: *const c_char) -> *mut Term {
    // SAFETY: invariant "header contract".
    boxed(unsafe { values::text(text) }.ok().map(Term::string))
}

pub unsafe fn term_new_integer(value: i64) -> *mut Term {
    boxed(Some(value.into()))
}

pub unsafe fn term_new_float(value: f64) -> *mut Term {
    boxed(Some(value.into()))
}

unsafe fn terms(items: *const *const Term, count: usize) -> Option<Vec<Term>> {
    // SAFETY: invariant "header contract".
    unsafe { values::array(items, count, |item| values::term(item)) }.ok()
}

pub unsafe fn term_new_list(items: *const *const Term, count: usize) -> *mut Term {
    // SAFETY: invariant "header contract".
    boxed(unsafe { terms(items, count) }.map(Term::list))
}

pub unsafe fn term_new_compound(name: *const c_char, items: *const *const Term, count: usize) -> *mut Term {
    // SAFETY: invariant "header contract".
    let parts = unsafe { values::text(name).ok().zip(terms(items, count)) };
    boxed(parts.map(|(name, arguments)| Term::compound(name, arguments)))
}

pub unsafe fn term_parse(text: *const c_char, error: ErrorSlot) -> *mut Term {
    // SAFETY: invariant "header contract".
    boxed(unsafe { attempt(error, || values::text(text)?.parse()) })
}

pub unsafe fn term_copy(term: *const Term) -> *mut Term {
    // SAFETY: invariant "header contract".
    boxed(unsafe { term.as_ref() }.cloned())
}

unsafe fn view<'a>(term: *const Term) -> Option<View<'a>> {
    // SAFETY: invariant "header contract".
    unsafe { term.as_ref() }.map(Term::view)
}

pub unsafe fn term_kind_of(term: *const Term) -> c_int {
    // SAFETY: invariant "header contract".
    match unsafe { view(term) } {
        None => 0,
        Some(View::Variable(_)) => 1,
        Some(View::Atom(_)) => 2,
        Some(View::Integer(_)) => 3,
        Some(View::BigInteger(_)) => 4,
        Some(View::Float(_)) => 5,
        Some(View::String(_)) => 6,
        Some(View::List(_)) => 7,
        Some(View::Compound(..)) => 8,
        Some(View::Rational(_)) => 9,
    }
}

pub unsafe fn term_integer(term: *const Term) -> i64 {
    // SAFETY: invariant "header contract".
    if let Some(View::Integer(value)) = unsafe { view(term) } { value } else { 0 }
}

pub unsafe fn term_float(term: *const Term) -> f64 {
    // SAFETY: invariant "header contract".
    if let Some(View::Float(value)) = unsafe { view(term) } { value } else { 0.0 }
}

pub unsafe fn term_variable_id(term: *const Term) -> u64 {
    // SAFETY: invariant "header contract".
    if let Some(View::Variable(number)) = unsafe { view(term) } { number + 1 } else { 0 }
}

pub unsafe fn term_text(term: *const Term, length: *mut usize) -> *mut c_char {
    // SAFETY: invariant "header contract".
    let text = match unsafe { view(term) } {
        Some(
            View::Atom(text)
            | View::String(text)
            | View::BigInteger(text)
            | View::Rational(text)
            | View::Compound(text, _),
        ) => Some(text),
        _ => None,
    };
    // SAFETY: invariant "header contract".
    unsafe { deliver_count(text.map_or(0, str::len), length) };
    text.map_or(ptr::null_mut(), text_out)
}

pub unsafe fn term_count(term: *const Term) -> usize {
    // SAFETY: invariant "header contract".
    unsafe { term.as_ref() }.map_or(0, |term| term.parts().len())
}

pub unsafe fn term_at(term: *const Term, index: usize) -> *const Term {
    // SAFETY: invariant "header contract".
    unsafe { term.as_ref() }.and_then(|term| term.parts().get(index)).map_or(ptr::null(), ptr::from_ref)
}

pub unsafe fn term_write(term: *const Term) -> *mut c_char {
    // SAFETY: invariant "header contract".
    without_panic(|| Ok(text_out(&unsafe { values::term(term) }?.to_string()))).unwrap_or(ptr::null_mut())
}

pub unsafe fn term_free(term: *mut Term) {
    // SAFETY: invariant "header contract".
    unsafe { release(term) }
}
