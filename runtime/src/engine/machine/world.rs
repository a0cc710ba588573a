//! An engine's state that is not terms: what built-ins may freely read and change.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::parts::{Part, Parts};
use crate::text::flags::Flags;
use crate::text::number::Environment;
use crate::text::platform::{self, Instant};
use crate::text::streams::Streams;
use crate::text::syntax::{LocalOperators, Operators};

/// How an engine starts.
#[derive(Clone, Debug)]
pub struct Settings {
    /// The strict dialect. A compiled program that asks for it has it whatever this says.
    pub iso: bool,
    pub memory_limit: usize,
    pub sandbox: bool,
    /// Collects and verifies at every safe point. For tests: it is very slow.
    pub verify: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { iso: false, memory_limit: 1 << 30, sandbox: false, verify: false }
    }
}

/// Bounds on a run. All but `memory` and the alarms end it in a way that `catch/3` does not see.
pub struct Limits {
    /// Bytes, over every area. Passing it raises a resource error.
    pub memory: usize,
    /// The host has chosen `memory`, so the program may not.
    pub is_memory_fixed: bool,
    /// The value of `Machine::inferences` at which to stop.
    pub inferences: Option<u64>,
    pub deadline: Option<Instant>,
    /// Set from any thread to stop the run. Whoever sets it clears it.
    pub cancel: Option<Arc<AtomicBool>>,
    /// The times at which `call_with_time_limit/2` throws. One that has rung becomes `None`.
    pub alarms: Vec<Option<Instant>>,
    /// The value of `Machine::inferences` at which `call_with_inference_limit/3` throws.
    pub inference_alarm: Option<u64>,
}

pub struct World {
    pub flags: Flags,
    pub streams: Streams,
    pub operators: Operators,
    pub arithmetic: Environment,
    pub limits: Limits,
    /// The operators that modules have declared for themselves.
    pub(crate) local_operators: LocalOperators,
    pub(crate) parts: Parts,
    pub(crate) started: Instant,
    /// No files, processes or environment.
    pub sandbox: bool,
}

impl World {
    pub(crate) fn new(settings: &Settings) -> World {
        World {
            flags: Flags::standard(settings.iso),
            streams: Streams::default(),
            operators: Operators::standard(settings.iso),
            arithmetic: Environment::default(),
            limits: Limits {
                memory: platform::memory_limit(settings.memory_limit),
                is_memory_fixed: settings.sandbox,
                inferences: None,
                deadline: None,
                cancel: None,
                alarms: Vec::new(),
                inference_alarm: None,
            },
            local_operators: LocalOperators::default(),
            parts: Parts::default(),
            started: Instant::now(),
            sandbox: settings.sandbox,
        }
    }

    pub(crate) fn operators_of(&mut self, module: &str) -> Operators {
        self.local_operators.table(module, &self.operators)
    }

    /// The bytes held here that count towards the memory limit. Read at every safe point.
    pub(crate) fn bytes(&self) -> usize {
        self.streams.bytes()
            + self.flags.bytes()
            + self.operators.bytes()
            + self.local_operators.bytes()
            + self.parts.bytes()
    }

    /// The engine's state of this kind.
    #[inline]
    pub(crate) fn part<T: Part + Default>(&mut self) -> &mut T {
        self.parts.get()
    }
}
