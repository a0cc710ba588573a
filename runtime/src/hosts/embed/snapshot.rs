//! Copies of an engine, for threads and requests.

use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use super::engine::{Budget, Engine};
use super::error::Result;
use super::options::Options;
use super::typed::HoldsEngine;
use crate::engine::image::Program;
use crate::engine::machine::Saved;

/// An engine as it was at one moment, from which any thread can start copies. `T` is [`Engine`], or a program's struct.
///
/// The copies share the facts, so making one takes no longer for a million than for ten. What a copy changes
/// is its own. Cloning a snapshot only counts a reference.
///
/// ```
/// use hornc_runtime::{Engine, Snapshot};
///
/// let mut engine = Engine::new()?;
/// engine.query("forall(between(1, 1000, N), assertz(seat(N)))").holds()?;
/// let snapshot = Snapshot::of(&mut engine)?;
/// assert!(snapshot.engine().query("retract(seat(7))").holds()?);
/// assert!(snapshot.engine().query("seat(7)").holds()?);
/// # Ok::<(), hornc_runtime::Error>(())
/// ```
pub struct Snapshot<T = Engine>(Arc<State>, PhantomData<fn() -> T>);

struct State {
    saved: Saved,
    program: &'static Program,
    module: &'static str,
    allowance: Budget,
    sandbox: bool,
    memory_limit: usize,
    is_memory_fixed: bool,
}

impl<T: HoldsEngine> Snapshot<T> {
    /// Takes the engine's clauses, operators, flags, global variables, closures, limits and sandbox, but not its
    /// tables or its streams. From now on the engine and the copies take turns at each closure.
    pub fn of(engine: &mut T) -> Result<Self> {
        let engine = engine.held_engine();
        engine.check_intact()?;
        engine.close_forgotten_queries();
        let (saved, world) = (engine.machine.save(), &engine.machine.world);
        let state = State {
            saved,
            program: engine.program,
            module: engine.module,
            allowance: engine.allowance,
            sandbox: world.sandbox,
            memory_limit: world.limits.memory,
            is_memory_fixed: world.limits.is_memory_fixed,
        };
        Ok(Self(Arc::new(state), PhantomData))
    }

    /// A copy, with the process's standard streams. No directive runs again.
    pub fn engine(&self) -> T {
        self.engine_with(Options::new())
    }

    /// A copy with streams or limits of its own. It keeps the limits that `options` leaves out, and the dialect.
    /// A copy of a sandboxed engine is always sandboxed.
    pub fn engine_with(&self, options: Options) -> T {
        let (state, sets_memory) = (&*self.0, options.memory_limit.is_some());
        let mut options = options;
        options.sandbox |= state.sandbox;
        options.memory_limit.get_or_insert(state.memory_limit);
        options.inference_limit = options.inference_limit.or(state.allowance.inferences);
        options.time_limit = options.time_limit.or(state.allowance.time);
        let is_memory_fixed = state.is_memory_fixed || sets_memory || options.sandbox;
        let mut engine = Engine::unstarted(state.program, state.module, options);
        engine.machine.world.limits.is_memory_fixed = is_memory_fixed;
        engine.machine.restore(&state.saved);
        T::holding(engine)
    }
}

impl<T> Clone for Snapshot<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

impl<T> fmt::Debug for Snapshot<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Snapshot").finish_non_exhaustive()
    }
}
