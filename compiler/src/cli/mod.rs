//! The `hornc` command.

mod arguments;
mod artifacts;
mod cache;
mod compiled;
mod completion;
mod console;
mod edits;
mod failure;
mod files;
mod files_named;
mod help;
mod interpreted;
mod json;
mod output;
mod package;
mod profiling;
mod progress;
mod record;
mod tail_calls;
mod target;
mod testing;
mod toolchain;

use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::{Diagnostic, Input, Options, report};
use arguments::{Arguments, Command, MessageFormat, Source};
use failure::{During, Failure, Result};

pub fn main() -> ExitCode {
    let mut command = Arguments::parse().command;
    files_named::gather(&mut command).and_then(|()| obey(command)).unwrap_or_else(
        |Failure { message, hint }| {
            progress::say(&report::error(&message, hint.as_deref(), progress::use_colour()));
            ExitCode::FAILURE
        },
    )
}

fn obey(command: Command) -> Result<ExitCode> {
    match command {
        Command::Run { program, interpret: false, debug: false, record_profile: None, target, arguments } => {
            compiled::run(&program, &target.unwrap_or_default(), &arguments)
        }
        Command::Run { program, debug, record_profile, arguments, .. } => {
            interpreted::run(&program, debug, record_profile.as_deref(), arguments)
        }
        Command::Repl { files, search, iso, memory } => {
            interpreted::repl(&files, &search, iso, memory.memory_limit)
        }
        Command::Build { program, output, lib, python, js, target, name, .. } => {
            let (source, target, name) = (&program.source, &target.unwrap_or_default(), name.as_deref());
            let folder = &output.clone().unwrap_or_default();
            done(match () {
                () if js => compiled::build_javascript(source, folder, name),
                () if python => compiled::build_python(source, target, folder, name),
                () if lib => compiled::build_library(source, target, folder, name),
                () => compiled::build(&program, target, output),
            })
        }
        Command::Transpile { program, output, lib, name, .. } => {
            done(compiled::transpile(&program, &output, lib, name.as_deref()))
        }
        Command::Check { source, message_format, .. } => done(check(&source, message_format)),
        Command::Profile(profiling) => profiling::run(&profiling),
        Command::Test(tests) => testing::run(&tests),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "hornc", &mut script);
            done(output::print(&String::from_utf8_lossy(&script)))
        }
        Command::Explain { source, stage, more } => {
            done(explain(&source, stage, more.first().map(|it| it.to_string_lossy()).as_deref()))
        }
    }
}

fn done(outcome: Result<()>) -> Result<ExitCode> {
    outcome.map(|()| ExitCode::SUCCESS)
}

fn check(source: &Source, format: MessageFormat) -> Result<()> {
    let checked = crate::check(&input(&source.file)?, &options(source, None));
    let (diagnostics, sources) = (&checked.diagnostics, &checked.sources);
    match format {
        MessageFormat::Human => {
            progress::say(&report::render_each(diagnostics, sources, progress::use_colour()))
        }
        MessageFormat::Json => output::print(&json::lines(diagnostics, sources))?,
    }
    fail_on_errors(&checked.diagnostics, &source.file)
}

fn explain(source: &Source, stage: Option<crate::Stage>, predicate: Option<&str>) -> Result<()> {
    let explained = crate::explain(&input(&source.file)?, &options(source, None), stage, predicate);
    show(&explained.diagnostics, &explained.sources, &source.file)?;
    output::print(&explained.text)
}

fn options(source: &Source, goal: Option<&str>) -> Options {
    Options {
        iso: source.iso,
        setup: source.setup(),
        goal: goal.map(Into::into),
        without: source.without.clone(),
        profile: source.profile.clone(),
        ..Options::default()
    }
}

/// Checks that the file is there, before any work is done.
fn input(file: &Path) -> Result<Input> {
    let with_extension = file.with_extension("pl");
    match file.metadata().during("read", file) {
        Ok(metadata) if metadata.is_dir() => {
            Err(Failure::new(format!("`{}` is a folder, not a Prolog file", file.display())))
        }
        Ok(_) => Ok(Input { path: file.to_owned(), text: None }),
        Err(failure) if with_extension.is_file() => {
            Err(failure.hint(format!("did you mean `{}`?", with_extension.display())))
        }
        Err(failure) => Err(failure),
    }
}

/// Prints the diagnostics, and fails if one is an error. Gives what it printed.
fn show(diagnostics: &[Diagnostic], sources: &[crate::Source], file: &Path) -> Result<String> {
    let text = report::render_all(diagnostics, sources, progress::use_colour());
    progress::say(&text);
    fail_on_errors(diagnostics, file).map(|()| text)
}

fn fail_on_errors(diagnostics: &[Diagnostic], file: &Path) -> Result<()> {
    match report::count_errors(diagnostics) {
        0 => Ok(()),
        1 => Err(Failure::new(format!("`{}` has 1 error", file.display()))),
        count => Err(Failure::new(format!("`{}` has {count} errors", file.display()))),
    }
}
