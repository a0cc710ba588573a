//! A Prolog program as a process: its goals, its toplevel and its exit status.

use std::ffi::OsString;
use std::io::{self, IsTerminal, Read, Write};
use std::path::Path;
use std::process::ExitCode;

use crate::engine::image::Program;
use crate::engine::machine::{self, Atom, Context, Machine};
use crate::predicates::builtins::CLOSED_PIPE_STATUS;
use crate::predicates::debugger::{Advice, DEBUGGER, Keys, Tracer};
use crate::predicates::loader::{Initialization, Listener, Loader, Loading, Report, Setup};
use crate::text::platform;
use crate::{Engine, Error, Options, Result, Term};

/// Overrides the memory limit that a program was built with.
pub const MEMORY_LIMIT_VARIABLE: &str = "HORNC_MEMORY_LIMIT";

const UNCAUGHT: i32 = 2;

/// What the toplevel talks to.
#[derive(Clone, Copy)]
pub enum Console {
    /// The standard streams as they are.
    Plain,
    /// A host that prompts, and defines `'$console_query'/1` and `'$console_key'/1`.
    Editor,
}

/// The whole life of a compiled program.
pub fn main(program: &'static Program, memory_limit: Option<usize>) -> ExitCode {
    main_with(program, memory_limit, Process::run_compiled)
}

pub(super) fn main_with(
    program: &'static Program,
    memory_limit: Option<usize>,
    run: impl FnOnce(&mut Process) -> Result<i32>,
) -> ExitCode {
    let asked = std::env::var(MEMORY_LIMIT_VARIABLE).ok().map(|text| parse_size(&text)).transpose();
    let options = match asked {
        Ok(asked) => asked.or(memory_limit).into_iter().fold(Options::new(), Options::memory_limit),
        Err(why) => return complain(&format!("{MEMORY_LIMIT_VARIABLE}: {why}")),
    };
    let mut process = Process::new(program, options, platform::args_os().skip(1));
    let outcome = run(&mut process);
    process.exit(outcome)
}

pub struct Process {
    pub engine: Engine,
}

impl Process {
    pub fn new(
        program: &'static Program,
        options: Options,
        arguments: impl Iterator<Item = OsString>,
    ) -> Self {
        let mut engine = Engine::unstarted(program, "user", options);
        engine.machine.world.limits.is_memory_fixed = false;
        engine.machine.world.part::<Advice>().0 = Some("`hornc run --debug` shows the calls that led here.");
        engine.machine.world.flags.argv = arguments.map(|text| text.to_string_lossy().into_owned()).collect();
        Self { engine }
    }

    pub(super) fn run_compiled(&mut self) -> Result<i32> {
        self.engine.limited(|machine| Loader(machine).start())?;
        self.run_goals(None)?.map_or_else(|| self.toplevel(Console::Plain), Ok)
    }

    /// Lets the program start the debugger. With `keys`, the tracer waits at its ports.
    pub fn allow_debugging(&mut self, keys: Option<Keys>) {
        self.engine.machine.debugger = Some(&DEBUGGER);
        self.engine.machine.world.part::<Tracer>().keys = keys;
    }

    pub fn start_debugging(&mut self) {
        self.engine.machine.with(|m| m.start_debugging(None));
    }

    /// Loads a file into the interpreter. `listener` hears of each mistake at once, and no directive runs
    /// after an error.
    pub fn consult(&mut self, file: &Path, setup: Setup, listener: Listener) -> (Report, Result<()>) {
        Loader(&mut self.engine.machine).prepare(setup);
        Loader(&mut self.engine.machine).state().listener = Some(listener);
        self.engine.load_reporting(file, None)
    }

    /// For a process that loads no file.
    pub fn set_up(&mut self, setup: &Setup) -> Result<()> {
        self.engine.limited(|machine| Loader(machine).set_up(setup, Path::new("")))
    }

    /// Runs the `initialization/1` goals, then `extra`, then the main goal. Gives the status of the first
    /// that did not succeed, or nothing if there were none to run.
    pub fn run_goals(&mut self, extra: Option<Term>) -> Result<Option<i32>> {
        let mut statuses = self.run_waiting(|machine| Loader(machine).take_initialization_before_main())?;
        if let Some(goal) = extra {
            statuses.push(self.attempt("-g", ("", 0), |m| {
                let goal = goal.build(m);
                crate::predicates::with_notation(m, goal)
            })?);
        }
        statuses.extend(self.run_waiting(|machine| Loader(machine).take_initialization())?);
        Ok(statuses.into_iter().reduce(|earlier, later| if earlier == 0 { later } else { earlier }))
    }

    /// Runs the `initialization/1` goals, but not the main goal.
    pub fn initialize(&mut self) -> Result<()> {
        self.run_waiting(|machine| Loader(machine).take_initialization_before_main()).map(drop)
    }

    fn run_waiting(&mut self, take: fn(&mut Machine) -> Option<Initialization>) -> Result<Vec<i32>> {
        let mut statuses = Vec::new();
        while let Some(Initialization { goal, file, line, .. }) = take(&mut self.engine.machine) {
            statuses.push(self.attempt("initialization", (&file, line), |m| m.load(&goal))?);
        }
        Ok(statuses)
    }

    pub fn set_input(&mut self, input: Box<dyn Read + Send>) {
        self.engine.machine.world.streams.set_standard_input(input);
    }

    /// Reads a goal, with the operators that the program has declared.
    pub fn read_goal(&mut self, text: &str) -> Result<Term> {
        self.engine.read_goal(text).map(|goal| goal.term)
    }

    /// Runs a goal once, reports its failure or exception through `print_message/2`, and gives the status.
    fn attempt(
        &mut self,
        role: &str,
        place: (&str, usize),
        build: impl for<'m> FnOnce(&mut Context<'m>) -> machine::Term<'m>,
    ) -> Result<i32> {
        let query = self.engine.limited(|machine| {
            machine.once(
                |m| {
                    let goal = build(m);
                    Loading(m).reporting(goal, role, place)
                },
                |_, status| status.as_int().map_or(0, |code| code as i32),
            )
        });
        Ok(query?.unwrap_or(UNCAUGHT))
    }

    /// Answers queries until the input ends.
    pub fn toplevel(&mut self, console: Console) -> Result<i32> {
        let console = match console {
            Console::Editor => "editor",
            Console::Plain if io::stdin().is_terminal() => "terminal",
            Console::Plain => "pipe",
        };
        loop {
            let words = match self.engine.run(Term::compound("$toplevel", [console])) {
                Ok(_) => return Ok(0),
                Err(Error::Cancelled) => "Interrupted".to_owned(),
                Err(error) if error.is_out_of_memory() => error.to_string(),
                Err(error) => return Err(error),
            };
            self.engine.machine.world.streams.write_error(&format!("\n{words}\n\n"));
        }
    }

    /// From now on, notes the predicate of about one call in a few dozen.
    pub fn start_sampling(&mut self) {
        self.engine.machine.meter.samples = Some(Default::default());
    }

    /// Counts by module, name and arity.
    pub fn samples(&self) -> impl Iterator<Item = ((String, String, usize), u64)> {
        let machine = &*self.engine.machine;
        machine.meter.samples.iter().flatten().map(|(&id, &count)| {
            let (predicate, text) = (&machine.database[id], |atom| machine.atoms.text(atom).to_owned());
            ((text(predicate.module), text(predicate.functor.name()), predicate.functor.arity()), count)
        })
    }

    pub fn exit(mut self, mut outcome: Result<i32>) -> ExitCode {
        if matches!(outcome, Ok(_) | Err(Error::Halt(_)))
            && self.engine.machine.with(|m| m.has_clauses(Atom::SYSTEM, "$at_halt", 1))
            && let Err(error) = self.engine.run(Term::atom("$run_at_halt"))
        {
            outcome = Err(error);
        }
        // The system takes the memory back sooner than the engine would.
        std::mem::forget(self);
        match outcome {
            Ok(status) | Err(Error::Halt(status)) => ExitCode::from(status as u8),
            Err(Error::Io(error)) if error.kind() == io::ErrorKind::BrokenPipe => {
                ExitCode::from(CLOSED_PIPE_STATUS as u8)
            }
            Err(error) => complain(&error.to_string()),
        }
    }
}

fn complain(words: &str) -> ExitCode {
    let _ = writeln!(platform::stderr(), "ERROR: {words}");
    ExitCode::from(UNCAUGHT as u8)
}

/// Reads a number of bytes, with an optional `K`, `M`, `G` or `T`.
pub fn parse_size(text: &str) -> Result<usize, String> {
    let lower = text.trim().to_ascii_lowercase();
    let (number, unit) = lower.split_at(lower.find(|c: char| c.is_ascii_alphabetic()).unwrap_or(lower.len()));
    let power = ["", "k", "m", "g", "t"]
        .iter()
        .position(|letter| unit.strip_prefix(letter).is_some_and(|rest| ["", "b", "ib"].contains(&rest)));
    match (number.trim().parse::<f64>(), power) {
        (Ok(number), Some(power)) if number > 0.0 => Ok((number * 1024_f64.powi(power as i32)) as usize),
        _ => Err(format!("`{text}` is not a size, such as 500M or 4G")),
    }
}

#[cfg(test)]
mod tests {
    use super::parse_size;

    #[test]
    fn sizes_have_optional_units() {
        assert_eq!(
            ["12", "2k", "1.5 GiB", "3MB"].map(parse_size),
            [Ok(12), Ok(2048), Ok(3 << 29), Ok(3 << 20)]
        );
        assert!(["", "M", "0", "-1G", "1X", "1e3", "nan"].iter().all(|text| parse_size(text).is_err()));
    }
}
