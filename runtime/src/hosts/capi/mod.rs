//! The C interface of a library from `hornc build --lib`.
//!
//! Nothing here has a symbol of its own: [`export_c_api!`](crate::export_c_api) exports each function under
//! the library's prefix, so that two libraries can share a process.
//!
//! # Safety
//!
//! Every function relies on the invariant "header contract": each pointer is null, or is what the header
//! says it is and has not been freed. Null is always checked.
#![allow(clippy::missing_safety_doc)]

pub mod engine;
pub mod error;
#[cfg(all(target_family = "wasm", target_os = "unknown"))]
pub mod javascript;
pub mod predicate;
pub mod term;
pub mod values;

/// Exports the functions that every library has, with names that start with `$prefix`.
#[doc(hidden)]
#[macro_export]
macro_rules! export_c_api {
    ($prefix:literal, $program:path, $module:literal, $hosted:expr) => {
        const _: () = {
            use ::std::ffi::{c_char, c_int, c_void};
            use $crate::Term;
            use $crate::capi::engine::{self, CEngine, COptions, CQuery};
            use $crate::capi::error::{self, CError, ErrorSlot};
            use $crate::capi::predicate::{self, CReply, PredicateCallback};
            use $crate::capi::{term, values};

            #[unsafe(export_name = concat!($prefix, "_engine_new"))]
            unsafe extern "C" fn engine_new(options: *const COptions, error: ErrorSlot) -> *mut CEngine {
                // SAFETY: invariant "header contract".
                unsafe { engine::engine_new(&$program, $module, $hosted, options, error) }
            }

            $crate::export_c_api! {
                @forward $prefix
                engine::engine_free(engine: *mut CEngine);
                engine::engine_cancel(engine: *const CEngine);
                engine::engine_consult(engine: *const CEngine, text: *const c_char, error: ErrorSlot) -> c_int;
                engine::engine_assert(engine: *const CEngine, clause: *const Term, error: ErrorSlot) -> c_int;
                predicate::engine_define(
                    engine: *const CEngine, name: *const c_char, inputs: usize, outputs: usize,
                    callback: Option<PredicateCallback>, context: *mut c_void, error: ErrorSlot
                ) -> c_int;
                predicate::engine_reply_add(reply: *mut CReply, outputs: *const *const Term);
                predicate::engine_reply_fail(reply: *mut CReply);
                predicate::engine_reply_throw(reply: *mut CReply, ball: *const Term);
                engine::query_new(engine: *const CEngine, goal: *const c_char) -> *mut CQuery;
                engine::query_bind(query: *mut CQuery, name: *const c_char, value: *const Term);
                engine::query_next(query: *mut CQuery, error: ErrorSlot) -> c_int;
                engine::query_get(query: *const CQuery, name: *const c_char) -> *const Term;
                engine::query_variable_name(query: *const CQuery, index: usize) -> *mut c_char;
                engine::query_free(query: *mut CQuery);
                error::error_kind_of(error: *const CError) -> c_int;
                error::error_message(error: *const CError) -> *const c_char;
                error::error_term(error: *const CError) -> *const Term;
                error::error_halt_status(error: *const CError) -> c_int;
                error::error_free(error: *mut CError);
                term::term_new_variable() -> *mut Term;
                term::term_new_atom(name: *const c_char) -> *mut Term;
                term::term_new_string(text: *const c_char) -> *mut Term;
                term::term_new_integer(value: i64) -> *mut Term;
                term::term_new_float(value: f64) -> *mut Term;
                term::term_new_list(items: *const *const Term, count: usize) -> *mut Term;
                term::term_new_compound(name: *const c_char, items: *const *const Term, count: usize) -> *mut Term;
                term::term_parse(text: *const c_char, error: ErrorSlot) -> *mut Term;
                term::term_copy(term: *const Term) -> *mut Term;
                term::term_kind_of(term: *const Term) -> c_int;
                term::term_integer(term: *const Term) -> i64;
                term::term_float(term: *const Term) -> f64;
                term::term_variable_id(term: *const Term) -> u64;
                term::term_text(term: *const Term, length: *mut usize) -> *mut c_char;
                term::term_count(term: *const Term) -> usize;
                term::term_at(term: *const Term, index: usize) -> *const Term;
                term::term_write(term: *const Term) -> *mut c_char;
                term::term_free(term: *mut Term);
                values::free(memory: *mut c_void);
            }
        };
    };
    (@forward $prefix:literal $($module:ident::$name:ident($($argument:ident: $kind:ty),*) $(-> $result:ty)?;)*) => {$(
        #[unsafe(export_name = concat!($prefix, "_", stringify!($name)))]
        unsafe extern "C" fn $name($($argument: $kind),*) $(-> $result)? {
            // SAFETY: invariant "header contract".
            unsafe { $module::$name($($argument),*) }
        }
    )*};
}
