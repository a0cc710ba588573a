//! Running, recording or putting off the goals of directives, and starting a compiled program.

use super::{Diagnostic, Event, Loader, Loading, Origin, Place, Running};
use crate::engine::database::{Clause, Definition, FileId, PredicateId};
use crate::engine::image::{GoalKind, Startup};
use crate::engine::machine::{Atom, Limit, Stop, Stored, Term, View};

/// A goal that runs once the program is loaded.
pub struct Initialization {
    /// Qualified with its module. Load it before the machine runs again.
    pub goal: Stored,
    /// From `initialization(Goal, main)`: the program halts after it.
    pub is_main: bool,
    /// Empty for a goal that is in no file.
    pub file: String,
    pub line: usize,
    pub(super) origin: Origin,
}

impl Loader<'_> {
    pub(super) fn waiting_goal(&mut self, goal: Stored, origin: Origin) -> Initialization {
        let (file, line) = match origin.place {
            Some(place) => {
                let source = &self.state().sources[place.source];
                (source.path.display().to_string(), source.line(place.span))
            }
            None => (String::new(), 0),
        };
        Initialization { goal, is_main: false, file, line, origin }
    }

    pub(super) fn record_goal(
        &mut self,
        kind: GoalKind,
        goal: &Stored,
        origin: Origin,
        is_declaration: bool,
    ) {
        self.with(|m| {
            let (module, goal) = m.load(goal).unqualified(Atom::USER);
            match m.pack([goal], None, |code, count, blobs| Clause::new(code, count, blobs)) {
                Ok(clause) => {
                    let words = clause.words().collect();
                    Loading(m).state().record(|| Event::Goal { kind, module, words, origin, is_declaration });
                }
                Err(_) => Loader(m.machine)
                    .report(Diagnostic::error("this goal is cyclic, or too big", origin.place)),
            }
        });
    }

    /// Runs a directive now and queues any other goal; or if the program is being recorded, records it.
    pub(super) fn schedule(&mut self, kind: GoalKind, waiting: Initialization) -> Result<(), Stop> {
        let is_library = self.state().loads.last().is_some_and(|load| load.library_operators.is_some());
        if self.state().is_recording() && !is_library {
            self.record_expansion_state()?;
            if let Some(place) = waiting.origin.place.filter(|_| kind == GoalKind::Directive) {
                self.record_file(place.source);
            }
            self.record_goal(kind, &waiting.goal, waiting.origin.clone(), false);
            if let Some(recording) = self.state().recording.as_mut().filter(|_| kind == GoalKind::Directive) {
                recording.unrehearsed.push(waiting);
            }
            return Ok(());
        }
        if kind != GoalKind::Directive {
            // A later main goal replaces an earlier one, as in SWI-Prolog.
            let is_main = kind == GoalKind::Main;
            self.state().initialization.retain(|earlier| !(is_main && earlier.is_main));
            self.state().initialization.push_back(Initialization { is_main, ..waiting });
            return Ok(());
        }
        if !is_library && self.state().is_doomed() {
            return Ok(());
        }
        self.in_context_of(&waiting, |machine| {
            machine.succeeds(|m| {
                let goal = m.load(&waiting.goal);
                Loading(m).reporting(goal, "directive", (&waiting.file, waiting.line)).0
            })
        })
        .map(drop)
    }

    /// Runs `work` with the directive's module, file and line as those being loaded.
    pub(super) fn in_context_of<R>(
        &mut self,
        directive: &Initialization,
        work: impl FnOnce(&mut Loader) -> R,
    ) -> R {
        let depth = self.state().running.len();
        if !directive.file.is_empty() {
            let compiled = &self.state().compiled_file;
            let is_compiled = compiled.file_name().is_some_and(|name| *name == *directive.file);
            let file = if is_compiled { compiled.clone() } else { (&directive.file).into() };
            let module = self.with(|m| {
                let module = m.load(&directive.goal).args_of(Atom::COLON).and_then(|[it, _]| it.as_atom());
                m.text(module.unwrap_or(Atom::USER)).to_owned()
            });
            self.state().running.push(Running { module, file, line: directive.line });
        }
        let result = work(self);
        self.state().running.truncate(depth);
        result
    }

    /// Reports a goal that the loader needed and that failed, threw, or did not end.
    pub(super) fn check_load_goal<R>(
        &mut self,
        outcome: Result<Option<R>, Stop>,
        problem: &str,
        place: Option<Place>,
    ) -> Result<Option<R>, Stop> {
        let reason = match outcome {
            Ok(Some(result)) => return Ok(Some(result)),
            Ok(None) => "it failed".to_owned(),
            Err(Stop::Exception(ball)) => self.describe(&ball),
            Err(Stop::Limit(Limit::Inferences | Limit::Time)) if self.state().is_recording() => {
                self.report(Diagnostic::error(format!("{problem}: it does not seem to end"), place));
                return Err(Stop::Limit(Limit::Inferences));
            }
            Err(stop) => return Err(stop),
        };
        self.report(Diagnostic::error(format!("{problem}: {reason}"), place));
        Ok(None)
    }

    /// An exception, in words.
    fn describe(&mut self, ball: &Stored) -> String {
        let words = self.once(
            |m| {
                let (ball, text) = (m.load(ball), m.var());
                (m.structure("message_to_string", &[ball, text]), text)
            },
            |_, text| if let View::Str(text) = text.view() { Some(text.to_owned()) } else { None },
        );
        words.ok().flatten().flatten().unwrap_or_else(|| "it raised an exception".to_owned())
    }

    /// Does what loading a compiled program would have done: its directives run, in order, and its
    /// `initialization` goals wait in `take_initialization`.
    pub fn start(&mut self) -> Result<(), Stop> {
        let image = self.image;
        self.adopt_compiled_files();
        for (position, step) in image.startup.iter().enumerate() {
            self.database.startup_step = position;
            self.restore_postponed();
            match *step {
                Startup::Add { module, functor, file, clauses } => {
                    let id = self.database.entry(module, functor);
                    self.add_compiled(id, file, image.clauses(clauses));
                }
                Startup::Nothing => {}
                Startup::Reload { file, is_over: false } => self.begin_reload(file),
                Startup::Reload { file, is_over: true } => self.end_reload(file),
                Startup::Goal { kind, module, goal, file, line } => {
                    let goal = self.with(|m| {
                        let term = m.var();
                        for clause in image.clauses(goal) {
                            m.unify_clause(&clause, [term]);
                        }
                        Loading(m).store_qualified(module, term)
                    });
                    self.schedule(
                        kind,
                        Initialization {
                            goal,
                            is_main: false,
                            file: file.into(),
                            line,
                            origin: Origin::default(),
                        },
                    )?;
                }
            }
        }
        self.database.startup_step = usize::MAX;
        self.restore_postponed();
        Ok(())
    }

    /// Adds clauses of the compiled program, as loading their file would have.
    fn add_compiled(&mut self, id: PredicateId, file: FileId, clauses: impl Iterator<Item = Clause>) {
        self.take_over(id, file, false);
        if !self.database[id].is_defined() {
            self.define(id, Definition::Clauses);
        }
        clauses.for_each(|clause| self.add_from(file, id, clause));
    }

    /// Gives their clauses to the predicates whose turn has come: see `Machine::postpone`.
    fn restore_postponed(&mut self) {
        for id in std::mem::take(&mut self.database.postponed) {
            let image = self.image;
            match image.predicate(self.database[id].module, self.database[id].functor) {
                Some(it) if it.since <= self.database.startup_step => {
                    // A directive of the same file may have declared it.
                    let is_declared = self.database[id].owner != FileId::NONE;
                    self.database[id].owner = if is_declared { it.owner } else { FileId::NONE };
                    self.add_compiled(id, it.owner, image.clauses(it.clauses));
                }
                _ => self.database.postponed.push(id),
            }
        }
    }

    /// The next `initialization` goal to run. The main goal comes last.
    pub fn take_initialization(&mut self) -> Option<Initialization> {
        self.take_initialization_before_main().or_else(|| self.state().initialization.pop_front())
    }

    pub fn take_initialization_before_main(&mut self) -> Option<Initialization> {
        let waiting = &mut self.state().initialization;
        waiting.remove(waiting.iter().position(|goal| !goal.is_main)?)
    }
}

impl<'m> Loading<'_, 'm> {
    /// A goal that runs `goal` and reports its failure or exception through `print_message/2`, and a
    /// variable that it then binds to 1 or 2. `role` and the place, if it has a file, are for the message.
    pub(crate) fn reporting(
        &mut self,
        goal: Term<'m>,
        role: &str,
        (file, line): (&str, usize),
    ) -> (Term<'m>, Term<'m>) {
        let [ball, status, predicate] = [(); 3].map(|()| self.var());
        let [role, warning] = [role, "warning"].map(|name| self.atom(name));
        let mut placed = |name, arguments: &[Term<'m>]| {
            let parts = [self.atom(file), self.int(line as i64), self.structure(name, arguments)];
            if file.is_empty() { parts[2] } else { self.structure("at", &parts) }
        };
        let failure = placed("goal_failed", &[goal.unqualified(Atom::USER).1, role]);
        let exception = placed("unhandled_exception", &[ball]);
        let warn = self.structure("print_message", &[warning, failure]);
        let complain = [
            self.structure("$raised_in", &[predicate]),
            self.structure("$report_uncaught", &[exception, predicate]),
        ];
        let complain = self.compound(Atom::COMMA, &complain);
        let [on_failure, on_exception] = [(warn, 1), (complain, 2)].map(|(report, code)| {
            let set = self.compound(Atom::EQUALS, &[status, Term::small(code)]);
            self.compound(Atom::COMMA, &[report, set])
        });
        // In `system`, so that a debugger shows only the goal itself.
        let goal = self.compound(Atom::COLON, &[Atom::USER.into(), goal]);
        let caught = self.structure("catch", &[goal, ball, on_exception]);
        let whole = self.compound(Atom::SEMICOLON, &[caught, on_failure]);
        (self.compound(Atom::COLON, &[Atom::SYSTEM.into(), whole]), status)
    }

    pub(super) fn store_qualified(&mut self, module: Atom, goal: Term<'m>) -> Stored {
        let qualified = self.compound(Atom::COLON, &[module.into(), goal]);
        self.store(qualified)
    }
}
