//! C functions as predicates.

use std::ffi::{c_char, c_int, c_void};
use std::ptr;

use super::engine::{CEngine, engine_at};
use super::error::{ErrorSlot, misuse, status};
use super::values;
use crate::hosts::embed::typed::Rows;
use crate::{Error, Result, Term};

pub type PredicateCallback =
    unsafe extern "C" fn(context: *mut c_void, inputs: *const *const Term, reply: *mut CReply);

/// More is taken for a mistake, such as a negative count.
const MOST_ARGUMENTS: usize = 1024;

/// What one call of a callback has said so far. The first error stands.
pub struct CReply {
    outputs: usize,
    rows: Result<Vec<Vec<Term>>>,
    /// Silence is no failure: a binding's callback may be cut short, and a negation would make that a success.
    has_failed: bool,
}

struct Callback {
    function: PredicateCallback,
    context: *mut c_void,
    outputs: usize,
}

// SAFETY: invariant "header contract": the callback may run on whichever thread uses the engine.
unsafe impl Send for Callback {}

impl Callback {
    fn call(&self, inputs: &[Term]) -> Rows {
        let inputs: Vec<_> = inputs.iter().map(ptr::from_ref).collect();
        let mut reply = CReply { outputs: self.outputs, rows: Ok(Vec::new()), has_failed: false };
        // SAFETY: invariant "header contract": the context outlives the engine and its queries.
        unsafe { (self.function)(self.context, inputs.as_ptr(), &raw mut reply) };
        let rows = reply.rows?;
        if rows.is_empty() && !reply.has_failed {
            Err(misuse("the callback gave no reply").into())
        } else {
            Ok(rows)
        }
    }
}

pub unsafe fn engine_define(
    engine: *const CEngine,
    name: *const c_char,
    inputs: usize,
    outputs: usize,
    callback: Option<PredicateCallback>,
    context: *mut c_void,
    error: ErrorSlot,
) -> c_int {
    let define = || {
        let function = callback.ok_or_else(|| misuse("the callback is NULL"))?;
        if inputs.saturating_add(outputs) > MOST_ARGUMENTS {
            return Err(Error::formal("representation_error", ["max_arity"]));
        }
        let callback = Callback { function, context, outputs };
        // SAFETY: invariant "header contract".
        let (engine, name) = unsafe { (engine_at(engine)?, values::text(name)?) };
        engine.lock()?.define_rows(name, [inputs, outputs], move |inputs| callback.call(inputs))?;
        Ok(true)
    };
    // SAFETY: invariant "header contract".
    unsafe { status(error, define) }
}

pub unsafe fn engine_reply_add(reply: *mut CReply, outputs: *const *const Term) {
    // SAFETY: invariant "header contract".
    let Some(reply) = (unsafe { reply.as_mut() }) else { return };
    let Ok(rows) = &mut reply.rows else { return };
    // SAFETY: invariant "header contract": there is a term for each output.
    match unsafe { values::array(outputs, reply.outputs, |output| values::term(output)) } {
        Ok(row) => rows.push(row),
        Err(error) => reply.rows = Err(error),
    }
}

pub unsafe fn engine_reply_fail(reply: *mut CReply) {
    // SAFETY: invariant "header contract".
    if let Some(reply) = unsafe { reply.as_mut() } {
        reply.has_failed = true;
    }
}

pub unsafe fn engine_reply_throw(reply: *mut CReply, ball: *const Term) {
    // SAFETY: invariant "header contract".
    let (reply, ball) = unsafe { (reply.as_mut(), values::term(ball)) };
    if let Some(reply) = reply.filter(|reply| reply.rows.is_ok()) {
        reply.rows = ball.and_then(|ball| Err(Error::Exception(ball)));
    }
}
