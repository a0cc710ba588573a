//! The commands that need no Rust toolchain: `run --interpret` and `repl`.

use std::cell::RefCell;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use hornc_runtime::Options;
use hornc_runtime::executable::Process;

use super::arguments::{Program, Search};
use super::failure::{During, Failure, Result};
use super::{console, fail_on_errors, input, progress};
use crate::profile::Profile;
use crate::{Diagnostic, Source, report};

pub fn run(
    program: &Program,
    debug: bool,
    profile: Option<&Path>,
    arguments: Vec<OsString>,
) -> Result<ExitCode> {
    let file = &program.source.file;
    input(file)?;
    let profile = profile.map(profile_target).transpose()?;
    let mut process = start(program.source.iso, program.memory.memory_limit, arguments);
    if debug {
        process.start_debugging();
    }
    let (report, loaded) = process.consult(file, program.source.setup(), show_latest);
    show_counts();
    fail_on_errors(&report.diagnostics, file)?;
    if let Err(error) = loaded {
        return Ok(process.exit(Err(error)));
    }
    let goal = program.goal.as_deref().map(|text| process.read_goal(text)).transpose();
    let goal = goal.map_err(|error| Failure::new(format!("cannot read the goal of `-g`: {error}")))?;
    if profile.is_some() {
        process.start_sampling();
    }
    let outcome =
        process.run_goals(goal).and_then(|status| status.map_or_else(|| toplevel(&mut process), Ok));
    if let Some(path) = profile {
        fs::write(&path, Profile(process.samples().collect()).to_string()).during("write", &path)?;
    }
    Ok(process.exit(outcome))
}

/// Refuses, before the run, to write over anything but a profile. The program may change the working folder.
pub fn profile_target(path: &Path) -> Result<PathBuf> {
    if path.metadata().is_ok_and(|it| it.len() > 0) {
        Profile::read(path)
            .map_err(|problem| Failure::new(problem).hint("only a profile is written over"))?;
    }
    fs::OpenOptions::new().append(true).create(true).open(path).during("write", path)?;
    std::path::absolute(path).during("write", path)
}

/// Opens the toplevel even on a file that has errors, since that is a place to look into them.
pub fn repl(files: &[PathBuf], search: &Search, iso: bool, memory_limit: Option<usize>) -> Result<ExitCode> {
    let mut process = start(iso, memory_limit, Vec::new());
    let loaded = match files {
        [first, more @ ..] => process.consult(first, search.setup(more), show_latest).1,
        [] => process.set_up(&search.setup(&[])),
    };
    show_counts();
    let outcome = loaded.and_then(|()| process.initialize()).and_then(|()| toplevel(&mut process));
    Ok(process.exit(outcome))
}

pub fn start(iso: bool, memory_limit: Option<usize>, arguments: Vec<OsString>) -> Process {
    let options = memory_limit.into_iter().fold(Options::new().iso(iso), Options::memory_limit);
    let mut process = Process::new(&hornc_runtime::compiled::EMPTY, options, arguments.into_iter());
    console::allow_debugging(&mut process);
    process
}

fn toplevel(process: &mut Process) -> hornc_runtime::Result<i32> {
    let console = console::attach(process)?;
    process.toplevel(console)
}

thread_local! {
    /// The loader takes a plain function, which has nowhere else to count.
    static REPEATS: RefCell<report::Repeats> = RefCell::default();
}

pub fn show_counts() {
    progress::say(&REPEATS.take().notes(progress::use_colour()));
}

pub fn show_latest(diagnostics: &[Diagnostic], sources: &[Source]) {
    let is_shown = |latest: &&Diagnostic| {
        REPEATS.with_borrow_mut(|repeats| repeats.admit(latest)) && diagnostics.len() <= report::MOST_SHOWN
    };
    if let Some(latest) = diagnostics.last().filter(is_shown) {
        progress::say(&(report::render(latest, sources, progress::use_colour()) + "\n\n"));
    }
}
