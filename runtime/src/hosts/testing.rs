//! What `hornc test` asks of a process.

use std::path::Path;

use super::executable::Process;
use crate::Result;
use crate::predicates::loader::Report;
use crate::predicates::loader::coverage::{CountedClause, Coverage};

impl Process {
    /// As `consult`, for text, and with the same listener.
    pub fn consult_text(&mut self, name: &Path, text: &str) -> (Report, Result<()>) {
        self.engine.load_reporting(name, Some(text))
    }

    /// Has each clause that is loaded from now on count its entries.
    pub fn start_coverage(&mut self) {
        self.engine.machine.world.part::<Coverage>();
    }

    pub fn coverage(&self) -> &[CountedClause] {
        self.engine.machine.world.parts.existing::<Coverage>().map_or(&[], |coverage| &coverage.0)
    }
}
