//! Engines and queries, as C sees them. A query keeps its engine alive, so they may be freed in any order.

use std::ffi::{c_char, c_int, c_void};
use std::io::{self, Write};
use std::ptr;
use std::sync::{Arc, Mutex, MutexGuard, TryLockError};
use std::time::Duration;

use super::error::{ErrorSlot, attempt, misuse, status, without_panic};
use super::values::{self, boxed, release};
use crate::engine::image::Program;
use crate::hosts::embed::typed::{Call, HostPredicate};
use crate::hosts::embed::{Goal, Progress};
use crate::{Answer, CancelHandle, Engine, Options, Result, Term};

type WriteCallback = unsafe extern "C" fn(context: *mut c_void, bytes: *const c_char, count: usize) -> c_int;

#[repr(C)]
pub struct COptions {
    memory_limit: usize,
    inference_limit: u64,
    time_limit_ms: u64,
    sandbox: c_int,
    input: *const c_char,
    output: Option<WriteCallback>,
    error_output: Option<WriteCallback>,
    context: *mut c_void,
    /// Room for later options, so that a binding which spells out this layout stays right.
    reserved: [u64; 8],
}

struct Callback(WriteCallback, *mut c_void);

// SAFETY: invariant "header contract": the callback may run on whichever thread uses the engine.
unsafe impl Send for Callback {}

impl Write for Callback {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // SAFETY: invariant "header contract": the context outlives the engine and its queries.
        match unsafe { self.0(self.1, bytes.as_ptr().cast(), bytes.len()) } {
            0 => Ok(bytes.len()),
            code => Err(io::Error::other(format!("the callback returned {code}"))),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl COptions {
    unsafe fn to_options(&self) -> Result<Options> {
        let mut options = Options::new().sandbox(self.sandbox != 0);
        options.memory_limit = (self.memory_limit > 0).then_some(self.memory_limit);
        options.inference_limit = (self.inference_limit > 0).then_some(self.inference_limit);
        options.time_limit = (self.time_limit_ms > 0).then(|| Duration::from_millis(self.time_limit_ms));
        if !self.input.is_null() {
            // SAFETY: invariant "header contract".
            options = options.input(io::Cursor::new(unsafe { values::text(self.input) }?.to_owned()));
        }
        if let Some(write) = self.output {
            options = options.output(Callback(write, self.context));
        }
        if let Some(write) = self.error_output {
            options = options.error_output(Callback(write, self.context));
        }
        Ok(options)
    }
}

#[derive(Clone)]
pub struct CEngine {
    engine: Arc<Mutex<Engine>>,
    cancel: CancelHandle,
}

impl CEngine {
    /// Refuses rather than waits: the other user may be this very thread, in an output callback.
    pub(super) fn lock(&self) -> Result<MutexGuard<'_, Engine>> {
        self.engine.try_lock().map_err(|refusal| match refusal {
            TryLockError::WouldBlock => misuse("the engine is in use"),
            TryLockError::Poisoned(_) => misuse("the engine was stopped by a panic"),
        })
    }
}

pub(super) unsafe fn engine_at<'a>(engine: *const CEngine) -> Result<&'a CEngine> {
    // SAFETY: invariant "header contract".
    unsafe { engine.as_ref() }.ok_or_else(|| misuse("the engine is NULL"))
}

pub unsafe fn engine_new(
    program: &'static Program,
    module: &'static str,
    hosted: &'static [HostPredicate],
    options: *const COptions,
    error: ErrorSlot,
) -> *mut CEngine {
    let start = || {
        // SAFETY: invariant "header contract".
        let options = unsafe { options.as_ref().map(|options| options.to_options()) };
        let engine =
            Engine::for_hosted_program(program, module, hosted, options.transpose()?.unwrap_or_default())?;
        Ok(CEngine { cancel: engine.cancel_handle(), engine: Arc::new(Mutex::new(engine)) })
    };
    // SAFETY: invariant "header contract".
    boxed(unsafe { attempt(error, start) })
}

pub unsafe fn engine_free(engine: *mut CEngine) {
    // SAFETY: invariant "header contract".
    unsafe { release(engine) }
}

pub unsafe fn engine_cancel(engine: *const CEngine) {
    // SAFETY: invariant "header contract".
    if let Ok(engine) = unsafe { engine_at(engine) } {
        engine.cancel.cancel();
    }
}

pub unsafe fn engine_consult(engine: *const CEngine, text: *const c_char, error: ErrorSlot) -> c_int {
    // SAFETY: invariant "header contract".
    unsafe { status(error, || engine_at(engine)?.lock()?.consult(values::text(text)?).map(|()| true)) }
}

pub unsafe fn engine_assert(engine: *const CEngine, clause: *const Term, error: ErrorSlot) -> c_int {
    // SAFETY: invariant "header contract".
    unsafe { status(error, || engine_at(engine)?.lock()?.assert(values::term(clause)?).map(|()| true)) }
}

/// The first answer of a typed call. A `det` call that has none is an error.
pub unsafe fn once(engine: *const CEngine, call: Call, det: bool) -> Result<Option<Answer>> {
    let failure = call.failure();
    // SAFETY: invariant "header contract".
    match unsafe { engine_at(engine) }?.lock()?.once(&call.into_goal()?)? {
        None if det => Err(failure()),
        answer => Ok(answer),
    }
}

pub struct CQuery {
    engine: CEngine,
    /// Tells the typed functions of one predicate from those of another. Zero in a query from text.
    signature: usize,
    progress: Progress,
    answer: Option<Answer>,
}

impl Drop for CQuery {
    fn drop(&mut self) {
        if let Ok(mut engine) = self.engine.lock() {
            self.progress.finish(&mut engine);
        }
    }
}

/// A mistake in the goal is kept for the first request of an answer.
unsafe fn open(
    engine: *const CEngine,
    signature: usize,
    goal: impl FnOnce(&CEngine) -> Result<Goal>,
) -> *mut CQuery {
    // SAFETY: invariant "header contract".
    boxed(unsafe { engine.as_ref() }.map(|engine| {
        let progress = Progress::Waiting(without_panic(|| goal(engine)));
        CQuery { engine: engine.clone(), signature, progress, answer: None }
    }))
}

pub unsafe fn typed_query(
    engine: *const CEngine,
    signature: usize,
    call: impl FnOnce() -> Result<Call<'static>>,
) -> *mut CQuery {
    // SAFETY: invariant "header contract".
    unsafe { open(engine, signature, |_| call()?.into_goal()) }
}

pub unsafe fn typed_next(query: *mut CQuery, signature: usize) -> Result<Option<Answer>> {
    // SAFETY: invariant "header contract".
    let query = unsafe { query.as_mut() }.ok_or_else(|| misuse("the query is NULL"))?;
    if query.signature != signature {
        return Err(misuse("the query was opened by another function"));
    }
    query.answer = None;
    query.progress.advance(&mut *query.engine.lock()?)
}

pub unsafe fn query_new(engine: *const CEngine, goal: *const c_char) -> *mut CQuery {
    // SAFETY: invariant "header contract".
    unsafe { open(engine, 0, |engine| engine.lock()?.read_goal(values::text(goal)?)) }
}

pub unsafe fn query_bind(query: *mut CQuery, name: *const c_char, value: *const Term) {
    // SAFETY: invariant "header contract".
    let Some(query) = (unsafe { query.as_mut() }) else { return };
    let bound = without_panic(|| match &mut query.progress {
        // SAFETY: invariant "header contract".
        Progress::Waiting(Ok(goal)) => unsafe { goal.bind(values::text(name)?, values::term(value)?) },
        Progress::Waiting(Err(_)) => Ok(()),
        started => {
            started.finish(&mut *query.engine.lock()?);
            Err(misuse("a variable was bound after the query started"))
        }
    });
    if let Err(error) = bound {
        query.progress = Progress::Waiting(Err(error));
    }
}

pub unsafe fn query_next(query: *mut CQuery, error: ErrorSlot) -> c_int {
    // SAFETY: invariant "header contract", and `typed_next` has refused a null query.
    unsafe {
        status(error, || {
            let answer = typed_next(query, 0)?;
            (*query).answer = answer;
            Ok((*query).answer.is_some())
        })
    }
}

pub unsafe fn query_get(query: *const CQuery, name: *const c_char) -> *const Term {
    // SAFETY: invariant "header contract".
    let (query, name) = unsafe { (query.as_ref(), values::text(name).ok()) };
    let found = query.and_then(|query| query.answer.as_ref()?.iter().find(|(known, _)| Some(*known) == name));
    found.map_or(ptr::null(), |(_, value)| ptr::from_ref(value))
}

pub unsafe fn query_variable_name(query: *const CQuery, index: usize) -> *mut c_char {
    // SAFETY: invariant "header contract".
    let found = unsafe { query.as_ref() }.and_then(|query| query.answer.as_ref()?.iter().nth(index));
    found.map_or(ptr::null_mut(), |(name, _)| values::text_out(name))
}

pub unsafe fn query_free(query: *mut CQuery) {
    // SAFETY: invariant "header contract".
    unsafe { release(query) }
}
