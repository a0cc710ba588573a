//! What an engine has between queries, in a form that any number of engines on any threads can start from.

use std::sync::Arc;

use super::parts::{Parts, SavedPart};
use super::withdraw::Withdrawn;
use super::{Atom, Debugger, Machine, Stored};
use crate::engine::database::Database;
use crate::engine::image::Assumptions;
use crate::store::OccursCheck;
use crate::store::atoms::{Atoms, SharedAtoms};
use crate::text::flags::Flags;
use crate::text::number::Environment;
use crate::text::streams::StreamId;
use crate::text::syntax::{LocalOperators, Operators};

pub(crate) struct Saved {
    atoms: Arc<SharedAtoms>,
    database: Database,
    /// The names of the global variables, and the list of their holders.
    globals: (Vec<Atom>, Stored),
    assumptions: Assumptions,
    withdrawn: Withdrawn,
    occurs_check: OccursCheck,
    flags: Flags,
    operators: (Operators, LocalOperators),
    arithmetic: Environment,
    next_stream: StreamId,
    parts: Vec<SavedPart>,
    debuggers: [Option<&'static Debugger>; 2],
}

impl Machine {
    /// No query may be open.
    pub(crate) fn save(&mut self) -> Saved {
        self.tidy();
        let (names, holders): (Vec<_>, Vec<_>) = self.globals.iter().map(|(&name, &it)| (name, it)).unzip();
        let holders = self.with(|m| {
            let holders: Vec<_> = holders.into_iter().map(|it| m.term(it)).collect();
            let list = m.list(holders);
            m.store(list)
        });
        let world = &mut self.world;
        Saved {
            parts: world.parts.save(),
            flags: world.flags.clone(),
            operators: (world.operators.clone(), world.local_operators.clone()),
            // Each copy draws random numbers of its own.
            arithmetic: Environment { random_state: None, watch: Default::default(), ..world.arithmetic },
            next_stream: world.streams.next_id(),
            atoms: self.atoms.share(),
            database: self.database.snapshot(),
            globals: (names, holders),
            assumptions: self.assumptions,
            withdrawn: self.withdrawn.clone(),
            occurs_check: self.occurs_check,
            debuggers: [self.debugger, self.debug_mode],
        }
    }

    /// For a new machine of the same program. It keeps its own streams and limits, and its debugger if it has one.
    pub(crate) fn restore(&mut self, saved: &Saved) {
        (self.atoms, self.database) = (Atoms::with_shared(saved.atoms.clone()), saved.database.copy());
        (self.assumptions, self.withdrawn) = (saved.assumptions, saved.withdrawn.clone());
        self.occurs_check = saved.occurs_check;
        let world = &mut self.world;
        (world.flags, world.arithmetic) = (saved.flags.clone(), saved.arithmetic.clone());
        (world.operators, world.local_operators) = saved.operators.clone();
        world.parts = Parts::restored(&saved.parts);
        world.streams.skip_to(saved.next_stream);
        let [debugger, debug_mode] = saved.debuggers;
        let is_debugging = self.debug_mode.take().or(debug_mode).is_some();
        self.debugger = self.debugger.or(debugger);
        let holders: Vec<_> = self.with(|m| {
            if is_debugging {
                m.start_debugging(None);
            }
            m.load(&saved.globals.1).items().map(|holder| holder.cell()).collect()
        });
        self.freeze();
        self.globals = saved.globals.0.iter().copied().zip(holders).collect();
    }
}
