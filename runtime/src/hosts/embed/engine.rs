//! An engine: one machine, its open queries and their limits.

use std::fmt;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::closure::{Outputs, Predicate, Sealed};
use super::error::{Error, Result};
use super::foreign::{Body, Closure, Closures};
use super::lent::{HostPredicate, Rows};
use super::options::Options;
use super::query::{Answer, Goal, Query};
use super::term::Term;
use super::text;
use super::transfer::{Exporter, Importer};
use crate::engine::image::{EMPTY, Program};
use crate::engine::machine::{Limit, Machine, Settings, Stop};
use crate::hosts::provided::PROVIDED;
use crate::predicates::loader::{Loader, Report, Severity};
use crate::text::platform::{Instant, has_clock};

/// A Prolog system of its own: a database, flags, operators, streams and limits.
///
/// Engines share nothing, cost a few microseconds, and can move between threads.
///
/// ```
/// use hornc_runtime::{Engine, Term};
///
/// let mut engine = Engine::new()?;
/// engine.consult("adult(X) :- age(X, Years), Years >= 18.")?;
/// engine.assert(Term::compound("age", [Term::atom("Ann"), 40.into()]))?;
/// assert!(engine.query("adult(Who)").bind("Who", "Ann").holds()?);
/// # Ok::<(), hornc_runtime::Error>(())
/// ```
pub struct Engine {
    pub(crate) machine: Box<Machine>,
    pub(super) program: &'static Program,
    /// Where queries, asserted clauses and closures go: the module of the program's main file.
    pub(super) module: &'static str,
    /// What each query starts with.
    pub(super) allowance: Budget,
    cancel: CancelHandle,
    /// In step with the machine's stack of queries.
    open: Vec<Open>,
    opened: u64,
    /// Set while the machine runs. If a panic leaves it set, the machine is never touched again.
    is_busy: bool,
}

/// Stops an engine's query from another thread.
#[derive(Clone, Debug, Default)]
pub struct CancelHandle(Arc<AtomicBool>);

impl CancelHandle {
    /// Ends the query that is running, or else the next to run, with [`Error::Cancelled`].
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

#[derive(Clone, Copy)]
pub(super) struct Budget {
    pub inferences: Option<u64>,
    pub time: Option<Duration>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct QueryId(u64);

struct Open {
    id: QueryId,
    names: Option<Arc<[String]>>,
    left: Budget,
}

impl Engine {
    /// An engine with the built-in predicates and the libraries, and no program.
    pub fn new() -> Result<Self> {
        Self::with_options(Options::new())
    }

    /// As [`new`](Self::new), with limits or streams of its own.
    pub fn with_options(options: Options) -> Result<Self> {
        Ok(Self::unstarted(&EMPTY, "user", options))
    }

    #[doc(hidden)]
    pub fn for_program(program: &'static Program, module: &'static str, options: Options) -> Result<Self> {
        Self::for_hosted_program(program, module, &[], options)
    }

    #[doc(hidden)]
    pub fn for_hosted_program(
        program: &'static Program,
        module: &'static str,
        hosted: &'static [HostPredicate],
        options: Options,
    ) -> Result<Self> {
        let mut engine = Self::unstarted(program, module, options);
        for (number, predicate) in hosted.iter().enumerate() {
            let HostPredicate { name, inputs, outputs, is_nondet } = *predicate;
            let body = move || match is_nondet {
                true => Body::Rows(Box::new(move |inputs, loan| loan.call(predicate, number, inputs))),
                false => {
                    Body::Once(Box::new(move |inputs, loan| Ok(loan.call(predicate, number, inputs)?.pop())))
                }
            };
            engine.install(Closure {
                name: name.to_owned(),
                inputs,
                outputs,
                body: body(),
                again: Some(Arc::new(body)),
            })?;
        }
        let started = engine.limited(|machine| Loader(machine).start());
        engine.initialize(started).map(|()| engine)
    }

    pub(crate) fn unstarted(program: &'static Program, module: &'static str, options: Options) -> Self {
        let defaults = Settings::default();
        let memory_limit = options.memory_limit.unwrap_or(defaults.memory_limit);
        let settings =
            Settings { iso: options.iso, sandbox: options.sandbox, memory_limit, verify: verifying() };
        let mut machine = Machine::new(program, &PROVIDED, settings);
        let (streams, cancel) = (&mut machine.world.streams, CancelHandle::default());
        let input = options.input.or_else(|| options.sandbox.then(|| Box::new(std::io::empty()) as _));
        input.into_iter().for_each(|input| streams.set_standard_input(input));
        options.output.into_iter().for_each(|output| streams.set_standard_output(output));
        options.error_output.into_iter().for_each(|output| streams.set_standard_error(output));
        machine.world.limits.is_memory_fixed |= options.memory_limit.is_some();
        machine.world.limits.cancel = Some(cancel.0.clone());
        machine.debugger = options.debugger;
        if options.debugger.is_some() {
            machine.with(|m| m.start_debugging(None));
        }
        let allowance = Budget { inferences: options.inference_limit, time: options.time_limit };
        Self { machine, program, module, allowance, cancel, open: Vec::new(), opened: 0, is_busy: false }
    }

    /// Reads a goal, with this engine's operators. A mistake in it is reported in place of its first answer.
    pub fn query(&mut self, goal: &str) -> Query<'_> {
        self.close_forgotten_queries();
        Query { goal: self.read_goal(goal), engine: self, host: None }
    }

    /// Adds a fact or a rule after the others of its predicate, as `assertz/1` does.
    pub fn assert(&mut self, clause: impl Into<Term>) -> Result<()> {
        self.run(Term::compound("assertz", [self.qualified(clause.into())])).map(drop)
    }

    /// Loads Prolog text into the interpreter, and runs its directives and `initialization/1` goals.
    ///
    /// After [`Error::Load`], the clauses that had no mistake stay loaded.
    pub fn consult(&mut self, text: &str) -> Result<()> {
        self.load(Path::new("text"), Some(text))
    }

    /// As [`consult`](Self::consult), for a file. A sandboxed engine refuses.
    pub fn consult_file(&mut self, path: impl AsRef<Path>) -> Result<()> {
        self.load(path.as_ref(), None)
    }

    /// Makes a closure the predicate `name`, which then has at most one answer.
    ///
    /// The closure's arguments are the predicate's first, and its [`Outputs`] the rest. A compiled program
    /// declares the predicate `dynamic`. This replaces any clauses that it has.
    ///
    /// ```
    /// let mut engine = hornc_runtime::Engine::new()?;
    /// engine.define("shout", |word: String| Ok(word.to_uppercase()))?;
    /// assert!(engine.query("shout(hey, 'HEY')").holds()?);
    /// # Ok::<(), hornc_runtime::Error>(())
    /// ```
    pub fn define<Inputs, T: Outputs, P: Predicate<Inputs, T>>(
        &mut self,
        name: &str,
        mut closure: P,
    ) -> Result<()> {
        let body = Body::Once(Box::new(move |inputs, _| closure.call(inputs, Sealed)?.into_terms(Sealed)));
        self.install(Closure {
            name: name.to_owned(),
            inputs: P::INPUTS,
            outputs: T::COUNT,
            body,
            again: None,
        })
    }

    /// As [`define`](Self::define), for a closure that returns an iterator. Each item is an answer, taken
    /// only when Prolog backtracks for it.
    pub fn define_many<Inputs, T, P>(&mut self, name: &str, mut closure: P) -> Result<()>
    where
        T: IntoIterator<Item: Outputs, IntoIter: Send + 'static>,
        P: Predicate<Inputs, T>,
    {
        let body = Body::Many(Box::new(move |inputs, _| {
            Ok(Box::new(closure.call(inputs, Sealed)?.into_iter().map(|item| item.into_terms(Sealed))))
        }));
        self.install(Closure {
            name: name.to_owned(),
            inputs: P::INPUTS,
            outputs: T::Item::COUNT,
            body,
            again: None,
        })
    }

    /// As `define_many`, for a host whose types are not Rust's.
    pub(crate) fn define_rows(
        &mut self,
        name: &str,
        [inputs, outputs]: [usize; 2],
        mut rows: impl FnMut(&[Term]) -> Rows + Send + 'static,
    ) -> Result<()> {
        let body = Body::Rows(Box::new(move |inputs, _| rows(inputs)));
        self.install(Closure { name: name.to_owned(), inputs, outputs, body, again: None })
    }

    /// A handle with which another thread can stop this engine's query.
    pub fn cancel_handle(&self) -> CancelHandle {
        self.cancel.clone()
    }

    /// The bytes that count towards the memory limit just now.
    pub fn memory_used(&self) -> usize {
        self.machine.memory_used()
    }

    fn install(&mut self, closure: Closure) -> Result<()> {
        let fresh = |count| (0..count).map(|_| Term::variable()).collect::<Vec<_>>();
        let (inputs, outputs) = (fresh(closure.inputs), fresh(closure.outputs));
        let head = Term::compound(&closure.name, inputs.iter().chain(&outputs));
        let number = Closures::of(&mut self.machine.world).number_for(&closure);
        let caller = match closure.body {
            Body::Once(_) => "$host_call",
            Body::Rows(_) => "$host_rows",
            Body::Many(_) => "$host_each",
        };
        let body = Term::compound(caller, [Term::from(number), inputs.into(), outputs.into()]);
        self.run(Term::compound("retractall", [self.qualified(head.clone())]))?;
        Closures::of(&mut self.machine.world).insert(closure);
        self.assert(Term::compound(":-", [head, body]))
    }

    fn load(&mut self, path: &Path, text: Option<&str>) -> Result<()> {
        if text.is_none() && self.machine.world.sandbox {
            return Err(Error::formal("permission_error", ["open", "source_sink", &path.to_string_lossy()]));
        }
        let (report, loaded) = self.load_reporting(path, text);
        let mut mistakes = Vec::new();
        for diagnostic in &report.diagnostics {
            let words = diagnostic.on_one_line(&report.sources);
            match diagnostic.severity {
                Severity::Error => mistakes.push(words),
                Severity::Warning => self.machine.world.streams.write_error(&format!("Warning: {words}\n")),
            }
        }
        let outcome = loaded.and(if mistakes.is_empty() { Ok(()) } else { Err(Error::Load(mistakes)) });
        self.initialize(outcome)
    }

    pub(crate) fn load_reporting(&mut self, path: &Path, text: Option<&str>) -> (Report, Result<()>) {
        let mut report = Report::default();
        let outcome = self.limited(|machine| {
            let outcome;
            (report, outcome) = Loader(machine).consult(path, text);
            outcome
        });
        (report, outcome)
    }

    /// Runs the pending `initialization/1` goals while all is well, and drops the rest. A host is its own `main`.
    fn initialize(&mut self, mut outcome: Result<()>) -> Result<()> {
        while let Some(waiting) = Loader(&mut self.machine).take_initialization() {
            if outcome.is_ok() && !waiting.is_main {
                let succeeded = self.limited(|machine| machine.succeeds(|m| m.load(&waiting.goal)));
                let failure = format!("{}:{}: the initialization goal failed", waiting.file, waiting.line);
                outcome =
                    succeeded.and_then(|succeeded| succeeded.then_some(()).ok_or(Error::Load(vec![failure])));
            }
        }
        outcome
    }

    fn qualified(&self, term: Term) -> Term {
        qualified(self.module, term)
    }

    pub(crate) fn read_goal(&mut self, text: &str) -> Result<Goal> {
        self.check_intact()?;
        let goal = text::read(&mut self.machine, self.module, text)?;
        Ok(Goal { term: self.qualified(goal.term.clone()), ..goal })
    }

    pub(crate) fn run(&mut self, goal: Term) -> Result<bool> {
        Ok(self.once(&Goal::new(goal, Vec::new()))?.is_some())
    }

    pub(crate) fn once(&mut self, goal: &Goal) -> Result<Option<Answer>> {
        let id = self.open(goal)?;
        let answer = self.next(id)?;
        self.close(id)?;
        Ok(answer)
    }

    pub(super) fn check_intact(&self) -> Result<()> {
        if self.is_busy {
            Err(Error::formal("usage_error", [Term::string("the engine was stopped by a panic")]))
        } else {
            Ok(())
        }
    }

    pub(crate) fn open(&mut self, goal: &Goal) -> Result<QueryId> {
        self.check_intact()?;
        self.is_busy = true;
        let (names, outputs) = goal.reported();
        self.machine.open_query(|m| {
            let mut importer = Importer::default();
            for (variable, value) in &goal.bindings {
                let [variable, value] = [variable, value].map(|term| importer.import(m, term));
                m.unify(variable, value);
            }
            let outputs: Vec<_> = outputs.map(|output| importer.import(m, output)).collect();
            (importer.import(m, &goal.term), m.list(outputs))
        });
        self.is_busy = false;
        self.opened += 1;
        self.open.push(Open { id: QueryId(self.opened), names, left: self.allowance });
        Ok(QueryId(self.opened))
    }

    /// Ends any newer queries first. Unless there is an answer, this one is closed too.
    pub(crate) fn next(&mut self, id: QueryId) -> Result<Option<Answer>> {
        let Some(depth) = self.open.iter().position(|open| open.id == id) else {
            return Err(Error::formal("usage_error", [Term::string("the query was ended by an older one")]));
        };
        let found = self.close_down_to(depth + 1).and_then(|()| self.limited(Machine::next_answer));
        let answer = found.and_then(|found| found.then(|| self.answer()).transpose());
        if let Ok(Some(_)) = answer {
            return answer;
        }
        let closed = self.close(id);
        answer.and_then(|none| closed.map(|()| none))
    }

    fn answer(&mut self) -> Result<Answer> {
        let values = self.machine.with_query(|m, outputs| {
            let mut exporter = Exporter::new(m.limits.memory);
            outputs.items().map(|output| exporter.export(m, output)).collect::<Result<_>>()
        });
        // A long copy notices a limit by itself.
        let values = values.map_err(|error| match self.machine.exceeded_limit() {
            Some(limit) => self.error(Stop::Limit(limit)),
            None => error,
        })?;
        Ok(Answer { names: self.open.last().and_then(|open| open.names.clone()), values })
    }

    pub(crate) fn close(&mut self, id: QueryId) -> Result<()> {
        self.open.iter().position(|open| open.id == id).map_or(Ok(()), |depth| self.close_down_to(depth))
    }

    /// Rust borrows the engine for each query, so one is open here only if it was leaked.
    pub(super) fn close_forgotten_queries(&mut self) {
        let _ = self.close_down_to(0);
    }

    fn close_down_to(&mut self, depth: usize) -> Result<()> {
        let mut outcome = Ok(());
        while self.open.len() > depth {
            outcome = outcome.and(self.limited(Machine::close_query));
            self.open.pop();
        }
        if self.open.is_empty() {
            Closures::drop_iterators(&mut self.machine.world);
        }
        outcome
    }

    /// Runs the machine on the budget of the newest query, or on a whole allowance, and flushes its output.
    pub(crate) fn limited<T>(&mut self, work: impl FnOnce(&mut Machine) -> Result<T, Stop>) -> Result<T> {
        self.check_intact()?;
        let mut whole = self.allowance;
        let left = self.open.last_mut().map_or(&mut whole, |open| &mut open.left);
        if left.time.is_some() && !has_clock() {
            return Err(Error::formal(
                "usage_error",
                [Term::string("a time limit needs `hornc_runtime::set_clock`")],
            ));
        }
        let machine = &mut *self.machine;
        let last_inference = left.inferences.map(|left| machine.inferences().saturating_add(left));
        let deadline = left.time.and_then(|left| Instant::now().checked_add(left));
        (machine.world.limits.inferences, machine.world.limits.deadline) = (last_inference, deadline);
        self.is_busy = true;
        let outcome = work(machine);
        self.is_busy = false;
        left.inferences = last_inference.map(|last| last.saturating_sub(machine.inferences()));
        left.time = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));

        let outcome = outcome.map_err(|stop| self.error(stop));
        let flushed = self.machine.world.streams.flush_all().map_err(Error::Io);
        match outcome {
            Ok(_) | Err(Error::Halt(_)) => flushed.and(outcome),
            Err(error) => Err(error),
        }
    }

    fn error(&mut self, stop: Stop) -> Error {
        // A long built-in notices a limit by itself, and gives up with an exception.
        let limit = self.machine.exceeded_limit().filter(|_| matches!(stop, Stop::Exception(_)));
        match limit.map_or(stop, Stop::Limit) {
            Stop::Exception(ball) => self.machine.with(|m| {
                let ball = m.load(&ball);
                Exporter::new(m.limits.memory).export(m, ball).map_or_else(|error| error, Error::Exception)
            }),
            Stop::Halt(status) => Error::Halt(status),
            Stop::Limit(Limit::Inferences) => Error::InferenceLimit,
            Stop::Limit(Limit::Time) => Error::TimeLimit,
            Stop::Limit(Limit::Memory) => Error::formal("resource_error", ["memory"]),
            Stop::Limit(Limit::Cancelled) => {
                self.cancel.0.store(false, Ordering::Relaxed);
                Error::Cancelled
            }
        }
    }
}

pub(super) fn qualified(module: &str, term: Term) -> Term {
    if module == "user" { term } else { Term::compound(":", [module.into(), term]) }
}

/// Whether `HORNC_GC_STRESS=1` asks every engine to collect and verify at each safe point.
fn verifying() -> bool {
    static ASKED: std::sync::LazyLock<bool> =
        std::sync::LazyLock::new(|| std::env::var_os("HORNC_GC_STRESS").is_some_and(|value| value == "1"));
    *ASKED
}

impl fmt::Debug for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Engine").finish_non_exhaustive()
    }
}
