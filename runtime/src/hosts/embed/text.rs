//! Owned terms as text. The machine's own reader, writer and messages do the work.

use std::str::FromStr;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;
use std::{fmt, io};

use super::engine::Engine;
use super::error::{Error, Result};
use super::options::Options;
use super::query::Goal;
use super::term::{Term, View};
use super::transfer::Exporter;
use crate::engine::image::EMPTY;
use crate::engine::machine::{Machine, Settings};
use crate::predicates::writer::{WriteOptions, term_text};
use crate::text::syntax::{ReadOptions, Reader};

fn scratch_machine() -> Box<Machine> {
    Machine::new(&EMPTY, &crate::hosts::provided::PROVIDED, Settings::default())
}

/// Reads exactly one term, with a module's operators. Its variables are the outputs.
pub(super) fn read(machine: &mut Machine, module: &str, text: &str) -> Result<Goal> {
    let operators = machine.world.operators_of(module);
    let mistake = |code: &str, offset: usize| {
        let place = Term::compound("string", [Term::string(text), text[..offset].chars().count().into()]);
        Error::Exception(Term::compound("error", [Term::compound("syntax_error", [code]), place]))
    };
    let options = ReadOptions { end_optional: true, ..machine.world.flags.read_options() };
    let mut reader = Reader::starting_at(text, 0);
    let tree = match reader.next_term(&operators, &options) {
        Some(tree) => tree.map_err(|error| mistake(error.code, error.span.start))?,
        None => return Err(mistake("end_of_file", text.len())),
    };
    let end = reader.position();
    if reader.next_term(&operators, &options).is_some() {
        return Err(mistake("end_of_clause_expected", end));
    }
    machine.tidy();
    machine.with(|m| {
        let (term, variables) = m.build_tree(&tree);
        let mut exporter = Exporter::new(usize::MAX);
        let named = tree.variables().iter().zip(variables).filter(|(variable, _)| variable.name != "_");
        let (names, variables): (Vec<_>, Vec<_>) =
            named.map(|(variable, term)| (variable.name.clone(), term)).unzip();
        let outputs =
            variables.into_iter().map(|variable| exporter.export(m, variable)).collect::<Result<_>>()?;
        Ok(Goal { names: Some(names.into()), ..Goal::new(exporter.export(m, term)?, outputs) })
    })
}

/// Whether the ball has a template of its own, which can run any goal by `~@`.
fn may_run_goals(ball: &Term) -> bool {
    match ball.view() {
        View::Compound("error", [formal, _]) => matches!(formal.view(), View::Compound("format", [_, _])),
        view => matches!(view, View::Compound("format" | "at" | "unhandled_exception", _)),
    }
}

/// An exception in words. Those are written in Prolog, so an engine that has loaded them is kept for the next.
pub(super) fn describe(ball: &Term) -> String {
    static IDLE: Mutex<Vec<Engine>> = Mutex::new(Vec::new());
    const MOST_BYTES_KEPT: usize = 4 << 20;
    let idle = || IDLE.lock().unwrap_or_else(PoisonError::into_inner);
    let words = Term::variable();
    let message = Term::compound("unhandled_exception", [ball]);
    let goal = Goal::new(Term::compound("message_to_string", [&message, &words]), vec![words]);

    // The ball may come from a program in a sandbox.
    let is_plain = !may_run_goals(ball);
    let options = Options::new().sandbox(true).output(io::sink()).error_output(io::sink());
    let options = if is_plain { options } else { options.time_limit(Duration::from_secs(1)) };
    let kept = if is_plain { idle().pop() } else { None };
    let mut engine = kept.unwrap_or_else(|| Engine::unstarted(&EMPTY, "user", options));
    let answer = engine.once(&goal).ok().flatten();
    if is_plain && engine.memory_used() < MOST_BYTES_KEPT {
        idle().push(engine);
    }
    answer.and_then(|answer| answer.values[0].to().ok()).unwrap_or_else(|| ball.to_string())
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = scratch_machine().with(|m| {
            let term = self.build(m);
            term_text(m, term, &WriteOptions::quoted()).ok()
        });
        f.pad(text.as_deref().unwrap_or("<a term too large to write>"))
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Reads one term, with the standard operators. The full stop is optional.
impl FromStr for Term {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        read(&mut scratch_machine(), "user", text).map(|goal| goal.term)
    }
}
