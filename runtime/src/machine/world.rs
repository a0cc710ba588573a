//! An engine's state that is not terms: what built-ins may freely read and change.

use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use super::atoms::Atom;
use crate::builtins::LibraryState;
use crate::flags::Flags;
use crate::number::Environment;
use crate::streams::Streams;
use crate::syntax::Operators;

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
    pub library: LibraryState,
    /// No files, processes or environment.
    pub sandbox: bool,
    /// What the embedding API keeps for its closures.
    pub host: Option<Box<dyn Any + Send>>,
}

impl World {
    pub(crate) fn new(settings: &Settings) -> World {
        World {
            flags: Flags::standard(settings.iso),
            streams: Streams::default(),
            operators: Operators::standard(settings.iso),
            arithmetic: Environment::default(),
            limits: Limits {
                memory: settings.memory_limit,
                is_memory_fixed: settings.sandbox,
                inferences: None,
                deadline: None,
                cancel: None,
                alarms: Vec::new(),
                inference_alarm: None,
            },
            library: LibraryState::default(),
            sandbox: settings.sandbox,
            host: None,
        }
    }

    pub(crate) fn operators_of(&mut self, module: &str) -> Operators {
        self.library.operators.table(module, &self.operators)
    }

    /// The bytes held here that count towards the memory limit. Read at every safe point.
    pub(crate) fn bytes(&self) -> usize {
        self.streams.bytes() + self.flags.bytes() + self.operators.bytes() + self.library.bytes()
    }

    /// Reports each `Atom` held here, those in `Stored` terms too, so that it is not collected.
    pub(crate) fn each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        self.library.each_atom(visit);
    }
}
