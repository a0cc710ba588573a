//! Queries and their answers.

use std::fmt;
use std::iter::FusedIterator;
use std::sync::Arc;

use super::convert::FromTerm;
use super::engine::{Engine, QueryId};
use super::error::{Error, Result};
use super::lent::{Lent, lending};
use super::term::Term;
use super::typed::Decode;

/// A term to call, and what to report from each of its answers.
pub(crate) struct Goal {
    pub term: Term,
    pub outputs: Vec<Term>,
    /// The names of the outputs, if the goal was read from text.
    pub names: Option<Arc<[String]>>,
    /// Variables, and the values that they get before the call.
    pub bindings: Vec<(Term, Term)>,
}

impl Goal {
    pub fn new(term: Term, outputs: Vec<Term>) -> Self {
        Self { term, outputs, names: None, bindings: Vec::new() }
    }

    /// The outputs, and their names, but for variables that start with `_`.
    pub fn reported(&self) -> (Option<Arc<[String]>>, impl Iterator<Item = &Term>) {
        let is_shown = |name: &String| !name.starts_with('_');
        let names =
            self.names.as_ref().map(|names| names.iter().filter(|name| is_shown(name)).cloned().collect());
        let outputs = self.outputs.iter().enumerate();
        let shown = outputs
            .filter(move |(index, _)| self.names.as_ref().is_none_or(|names| is_shown(&names[*index])));
        (names, shown.map(|(_, output)| output))
    }

    pub fn bind(&mut self, name: &str, value: Term) -> Result<()> {
        let variable = self.outputs[position(&self.names, name)?].clone();
        self.bindings.retain(|(bound, _)| *bound != variable);
        self.bindings.push((variable, value));
        Ok(())
    }
}

fn position(names: &Option<Arc<[String]>>, name: &str) -> Result<usize> {
    let position = names.as_deref().unwrap_or_default().iter().position(|known| known == name);
    position.ok_or_else(|| Error::formal("existence_error", ["variable", name]))
}

/// A goal that has not run yet, from [`Engine::query`]. Iterate over it for all its answers.
#[must_use = "a query does nothing until it is asked for an answer"]
pub struct Query<'e> {
    pub(super) engine: &'e mut Engine,
    pub(super) goal: Result<Goal>,
    pub(super) host: Option<Lent<'e>>,
}

impl Query<'_> {
    /// Gives the variable `name` a value. The value is a term, and is never read as Prolog text.
    pub fn bind(mut self, name: &str, value: impl Into<Term>) -> Self {
        self.goal = self.goal.and_then(|mut goal| goal.bind(name, value.into()).map(|()| goal));
        self
    }

    /// The first answer, if there is one.
    pub fn first(mut self) -> Result<Option<Answer>> {
        lending(self.engine, &mut self.host, |engine| engine.once(&self.goal?))
    }

    /// Whether there is an answer.
    pub fn holds(mut self) -> Result<bool> {
        let goal = Goal { outputs: Vec::new(), names: None, ..self.goal? };
        Ok(lending(self.engine, &mut self.host, |engine| engine.once(&goal))?.is_some())
    }
}

impl<'e> IntoIterator for Query<'e> {
    type Item = Result<Answer>;
    type IntoIter = Solutions<'e, Answer>;

    fn into_iter(self) -> Self::IntoIter {
        Solutions::new(self.engine, self.host, self.goal, Ok)
    }
}

impl fmt::Debug for Query<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Query").field(&self.goal.as_ref().map(|goal| &goal.term)).finish()
    }
}

/// The values of a query's variables in one answer.
#[derive(Clone)]
pub struct Answer {
    pub(super) names: Option<Arc<[String]>>,
    pub(crate) values: Vec<Term>,
}

impl Answer {
    /// The value of the variable `name`, as a Rust type or as a [`Term`].
    pub fn get<T: FromTerm>(&self, name: &str) -> Result<T> {
        self.values[position(&self.names, name)?].to()
    }

    /// Each variable's name and value, in the order in which the query first names them.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Term)> {
        self.names.as_deref().unwrap_or_default().iter().map(String::as_str).zip(&self.values)
    }
}

impl fmt::Debug for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}

/// How far a goal has run.
pub(crate) enum Progress {
    Waiting(Result<Goal>),
    Open(QueryId),
    Done,
}

impl Progress {
    pub fn advance(&mut self, engine: &mut Engine) -> Result<Option<Answer>> {
        let id = match std::mem::replace(self, Self::Done) {
            Self::Waiting(goal) => engine.open(&goal?)?,
            Self::Open(id) => id,
            Self::Done => return Ok(None),
        };
        let answer = engine.next(id)?;
        if answer.is_some() {
            *self = Self::Open(id);
        }
        Ok(answer)
    }

    pub fn finish(&mut self, engine: &mut Engine) {
        if let Self::Open(id) = std::mem::replace(self, Self::Done) {
            // Only a cleanup handler can go wrong here, and nobody is left to tell.
            let _ = engine.close(id);
        }
    }
}

/// The answers of a goal, each found when it is asked for.
///
/// Dropping this cuts the goal and runs its cleanup handlers. An exception, a limit or `halt` is the last item.
#[must_use = "a goal does not run until it is asked for an answer"]
pub struct Solutions<'e, T> {
    engine: &'e mut Engine,
    host: Option<Lent<'e>>,
    progress: Progress,
    decode: Decode<T>,
}

impl<'e, T> Solutions<'e, T> {
    pub(super) fn new(
        engine: &'e mut Engine,
        host: Option<Lent<'e>>,
        goal: Result<Goal>,
        decode: Decode<T>,
    ) -> Self {
        Self { engine, host, progress: Progress::Waiting(goal), decode }
    }
}

impl<T> Iterator for Solutions<'_, T> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Result<T>> {
        let answer = lending(self.engine, &mut self.host, |engine| self.progress.advance(engine));
        Some(answer.transpose()?.and_then(self.decode))
    }
}

impl<T> FusedIterator for Solutions<'_, T> {}

impl<T> Drop for Solutions<'_, T> {
    fn drop(&mut self) {
        lending(self.engine, &mut self.host, |engine| self.progress.finish(engine));
    }
}

impl<T> fmt::Debug for Solutions<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solutions").finish_non_exhaustive()
    }
}
