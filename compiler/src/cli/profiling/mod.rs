//! `hornc profile`: builds the code that `hornc run` does, with its symbols and a sampler, and reports on a run.

mod flame;
mod names;
mod samples;
mod symbols;
mod table;

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, ExitStatus};

use hornc_runtime::executable::MEMORY_LIMIT_VARIABLE;
use hornc_runtime::profiler::{IS_SUPPORTED, LOG_VARIABLE};

use super::arguments::{Profiling, Program};
use super::cache::Cache;
use super::failure::{During, Failure, Result};
use super::toolchain::{self, Product};
use super::{edits, input, interpreted, options, output, show};
use crate::emit::Outline;
use crate::profile::Profile;
use crate::{Compilation, Options, Source};
use names::Names;
use samples::{Samples, Worker};
use symbols::Symbols;

pub fn run(profiling: &Profiling) -> Result<ExitCode> {
    let Profiling { program, arguments, .. } = profiling;
    let file = &program.source.file;
    input(file)?;
    if !IS_SUPPORTED {
        return Err(Failure::new("hornc can sample a program only on Linux with glibc")
            .hint("`hornc run --record-profile FILE` counts the calls of each predicate on any system"));
    }
    let graph = profiling
        .output
        .as_deref()
        .map(|it| output::report_target(it, flame::START, "a flame graph of hornc's"));
    let (graph, profile) = (graph.transpose()?, profiling.record_profile.as_deref());
    let profile = profile.map(interpreted::profile_target).transpose()?;

    let cache = Cache::open()?;
    let (executable, outline, sources) = build(&cache, program)?;
    let image = fs::read(&executable).during("read", &executable)?;
    let symbols = Symbols::new(&image, &outline).map_err(|error| {
        Failure::new(format!("cannot read the symbols of `{}`: {error}", executable.display()))
    })?;
    let scratch = cache.scratch()?;
    let path = scratch.0.join("log");
    let mut log =
        File::options().create_new(true).read(true).write(true).open(&path).during("create", &path)?;

    let mut command = Command::new(&executable);
    command.args(arguments).env(LOG_VARIABLE, &path);
    command.envs(program.memory.memory_limit.map(|bytes| (MEMORY_LIMIT_VARIABLE, bytes.to_string())));
    #[cfg(unix)]
    std::os::unix::process::CommandExt::arg0(&mut command, file);
    // Ctrl-C ends the program, and what it has done so far is reported.
    let _ = ctrlc::set_handler(|| {});
    let status = command.status().during("run", &executable)?;
    let mut bytes = Vec::new();
    log.read_to_end(&mut bytes).during("read", &path)?;

    let (samples, names) =
        (samples::read(&bytes, symbols, &outline), Names { outline: &outline, sources: &sources });
    let write = |path: &Path, text: String| fs::write(path, text).during("write", path);
    graph
        .map_or(Ok(()), |path| write(&path, flame::render(&samples, &names, &file.display().to_string())))?;
    profile.map_or(Ok(()), |path| write(&path, recorded(&samples, &outline).to_string()))?;
    output::print(&match samples.count {
        0 => "\nThe run was too short to sample.\n".to_owned(),
        _ => "\n".to_owned() + &table::render(&samples, &names, profiling.top),
    })?;
    Ok(exit_code(status))
}

/// Only `main` differs from what `hornc run` builds.
fn build(cache: &Cache, program: &Program) -> Result<(PathBuf, Outline, Vec<Source>)> {
    const MAIN: &str = "mod program;\n\n\
        fn main() -> std::process::ExitCode {\n    hornc_runtime::profiler::main(&program::PROGRAM, None)\n}\n";
    let file = &program.source.file;
    let options = Options { wants_outline: true, ..options(&program.source, program.goal.as_deref()) };
    let Compilation { diagnostics, sources, code, .. } = edits::compile(cache, &input(file)?, options);
    show(&diagnostics, &sources, file)?;
    let code = code.ok_or_else(|| Failure::new(format!("cannot compile `{}`", file.display())))?;
    let files = [code.files(), vec![("main.rs".into(), MAIN.into())]].concat();
    let entry = toolchain::build(cache, &Default::default(), Product::Sampled, &files, code.is_huge, file)?;
    Ok((entry.join("program"), code.outline, sources))
}

/// As a shell gives it.
fn exit_code(status: ExitStatus) -> ExitCode {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return ExitCode::from(128 + signal as u8);
    }
    ExitCode::from(status.code().unwrap_or(1) as u8)
}

/// The profile for a large build, which interprets whatever it lacks.
fn recorded(samples: &Samples, outline: &Outline) -> Profile {
    let mut counts = samples.calls.clone();
    // A function reaches no safe point, so its time stands for its calls. A mere caller counts once.
    let (whole, calls) = (samples.times.values().sum::<u64>().max(1), counts.values().sum::<u64>());
    for (chain, &time) in &samples.times {
        for (position, call) in chain.iter().enumerate() {
            let Worker::Predicate(name) = &call.worker else { continue };
            let count = counts.entry(name.clone()).or_insert(1);
            if position + 1 == chain.len() && !samples.calls.contains_key(name) {
                *count += calls.saturating_mul(time) / whole;
            }
        }
    }
    // What was written in place of its calls was called as often.
    for (name, count) in counts.clone() {
        let merged = outline.predicates.get(&name).into_iter().flat_map(|it| &it.merged);
        merged.filter(|it| **it != name).for_each(|it| *counts.entry(it.clone()).or_default() += count);
    }
    Profile(counts)
}
