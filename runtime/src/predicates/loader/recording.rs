//! What the loader keeps of a program for the compiler.
//!
//! While it records, only declarations run. Other directives wait for the program to start, unless
//! an expansion, a condition, a search path or a declaration might depend on them: then they are also rehearsed, silently and in
//! a sandbox, and what they do is not recorded.

use std::io::{self, Write};
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::{Initialization, Loader, LoaderState, Loading, Place, Source};
use crate::engine::database::{FileId, PredicateId, Update, Word};
use crate::engine::image::GoalKind;
use crate::engine::machine::{Atom, Stop};
use crate::text::platform::Instant;
use crate::text::syntax::Tree;

/// The calls, and the time, that one goal may take while a program is compiled.
const MOST_INFERENCES: u64 = 100_000_000;
const MOST_TIME: Duration = Duration::from_secs(20);

/// Where a clause or a goal was written.
#[derive(Clone, Default)]
pub struct Origin {
    /// `None` in a library.
    pub place: Option<Place>,
    /// The term as it was read. Facts do without.
    pub tree: Option<Arc<Tree>>,
}

pub enum Event {
    /// `names` has the source's name, or nothing, for each variable.
    Clause { predicate: PredicateId, file: FileId, words: Vec<Word>, names: Vec<String>, origin: Origin },
    /// A file has replaced the predicate's clauses.
    Wipe(PredicateId),
    /// A file is loaded again, or with `is_over`, has been.
    Reload { file: FileId, is_over: bool },
    /// `is_declaration` is for one that neither reads nor changes clauses.
    Goal { kind: GoalKind, module: Atom, words: Vec<Word>, origin: Origin, is_declaration: bool },
    /// An expansion has called `asserta`, `assertz` or `retract`.
    Update(Update),
    /// An expansion has printed this.
    Output(String),
}

#[derive(Clone, Default)]
struct Capture(Arc<Mutex<Vec<u8>>>);

impl Write for Capture {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut kept = self.0.lock().map_err(|_| io::ErrorKind::Other)?;
        if kept.len() < 1 << 24 { kept.write(bytes) } else { Err(io::ErrorKind::StorageFull.into()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[derive(Default)]
pub struct Recording {
    pub events: Vec<Event>,
    /// Directives that have been recorded and not rehearsed.
    pub(super) unrehearsed: Vec<Initialization>,
    /// The source of the last directive.
    pub(super) file: Option<usize>,
    /// Whether the goal that is running is one whose effects the program must repeat.
    is_expanding: bool,
    /// Whether an expansion has run since what they leave in flags and global variables was last recorded.
    has_expanded: bool,
    output: Capture,
}

impl LoaderState {
    pub(super) fn record(&mut self, event: impl FnOnce() -> Event) {
        if let Some(recording) = &mut self.recording {
            recording.events.push(event());
        }
    }
}

impl Loading<'_, '_> {
    /// Makes a file that an expansion or a condition looks at one of the program's sources, so that a change
    /// to it is noticed. What is no file, such as the environment, goes under the empty path.
    pub(crate) fn note_dependency(&mut self, path: &Path) {
        let loader = &mut self.state();
        if loader.is_recording() && !loader.sources.iter().any(|source| source.path == path) {
            loader.sources.push(Source::new(path.into(), "".into()));
        }
    }
}

impl Loader<'_> {
    /// From now on, loading records the program and runs only what the compiler depends on.
    pub fn start_recording(&mut self) {
        let output = self.state().recording.insert(Recording::default()).output.clone();
        self.world.streams.set_standard_input(Box::new(io::empty()));
        self.world.streams.set_standard_output(Box::new(output));
        self.world.streams.set_standard_error(Box::new(io::sink()));
    }

    /// What has been recorded since this was last called.
    pub fn take_events(&mut self) -> Vec<Event> {
        self.state()
            .recording
            .as_mut()
            .map_or_else(Vec::new, |recording| std::mem::take(&mut recording.events))
    }

    /// Runs `work`, which expands a term or decides a condition. When recording, it sees what the
    /// directives before it do, cannot run for ever, and has its effects recorded.
    pub(super) fn while_loading<R>(
        &mut self,
        work: impl FnOnce(&mut Loader) -> Result<R, Stop>,
    ) -> Result<R, Stop> {
        let is_library = self.state().load().library_operators.is_some();
        if is_library || self.state().recording.as_ref().is_none_or(|it| it.is_expanding) {
            return work(self);
        }
        self.rehearse();
        if self.state().recording.as_mut().is_some_and(|it| !std::mem::replace(&mut it.has_expanded, true)) {
            self.succeeds(|m| m.atom("$note_state"))?;
        }
        let (outcome, output) = self.bounded(true, work);
        if !output.is_empty() {
            self.state().record(|| Event::Output(output));
        }
        outcome
    }

    /// Has the program set the flags, global variables and operators that expansions have changed.
    pub(super) fn record_expansion_state(&mut self) -> Result<(), Stop> {
        let recording = self.state().recording.as_mut().filter(|it| !it.is_expanding);
        if !recording.is_some_and(|it| std::mem::take(&mut it.has_expanded)) {
            return Ok(());
        }
        let changes = self.once(
            |m| {
                let goals = m.var();
                (m.structure("$state_changes", &[goals]), goals)
            },
            |m, goals| goals.items().map(|goal| m.store(goal)).collect::<Vec<_>>(),
        )?;
        changes
            .iter()
            .flatten()
            .for_each(|goal| self.record_goal(GoalKind::Directive, goal, Origin::default(), true));
        Ok(())
    }

    /// Runs the directives that have only been recorded so far, and tells whether there were any.
    pub(super) fn rehearse(&mut self) -> bool {
        let recording = self.state().recording.as_mut().filter(|it| !it.is_expanding);
        let directives = recording.map_or_else(Vec::new, |it| std::mem::take(&mut it.unrehearsed));
        for directive in &directives {
            let sandbox = std::mem::replace(&mut self.world.sandbox, true);
            let run = |machine: &mut Loader| machine.succeeds(|m| m.load(&directive.goal));
            let (outcome, _) = self.bounded(false, |machine| machine.in_context_of(directive, run));
            self.world.sandbox = sandbox;
            if let Err(Stop::Halt(_) | Stop::Limit(_)) = outcome {
                break;
            }
        }
        !directives.is_empty()
    }

    /// Runs `work` within the compile-time limits. Also gives what it printed.
    fn bounded<R>(&mut self, is_expanding: bool, work: impl FnOnce(&mut Loader) -> R) -> (R, String) {
        let bounds = (Some(self.inferences() + MOST_INFERENCES), Some(Instant::now() + MOST_TIME));
        let outer = (self.world.limits.inferences, self.world.limits.deadline);
        (self.world.limits.inferences, self.world.limits.deadline) = bounds;
        self.state().recording.iter_mut().for_each(|recording| recording.is_expanding = is_expanding);
        self.database.journal = is_expanding.then(Vec::new);
        let result = work(self);
        for update in self.database.journal.take().into_iter().flatten() {
            self.state().record(|| Event::Update(update));
        }
        (self.world.limits.inferences, self.world.limits.deadline) = outer;
        // The capture only fails when it is full, and then it has all that it can hold.
        let _ = self.world.streams.flush_all();
        let output = self.state().recording.as_mut().and_then(|recording| {
            recording.is_expanding = false;
            recording.output.0.lock().ok().map(|mut bytes| std::mem::take(&mut *bytes))
        });
        (result, String::from_utf8_lossy(&output.unwrap_or_default()).into_owned())
    }
}
