//! What the methods generated from mode lines call.

use super::convert::FromTerm;
use super::engine::{Engine, qualified};
use super::error::{Error, Result};
use super::query::{Answer, Goal, Solutions};
use super::term::Term;

/// A call of one predicate, built an argument at a time.
pub struct Call {
    module: &'static str,
    name: &'static str,
    arguments: Vec<Term>,
    outputs: Vec<Term>,
}

/// Converts the outputs of one answer.
pub type Decode<T> = fn(Answer) -> Result<T>;

impl Call {
    pub fn new(module: &'static str, name: &'static str) -> Self {
        Self { module, name, arguments: Vec::new(), outputs: Vec::new() }
    }

    pub fn input(mut self, value: Term) -> Self {
        self.arguments.push(value);
        self
    }

    pub fn output(self) -> Self {
        self.either(None)
    }

    pub fn either(mut self, value: Option<Term>) -> Self {
        let value = value.unwrap_or_else(Term::variable);
        self.outputs.push(value.clone());
        self.input(value)
    }

    /// The two hidden arguments of a grammar rule that must read all of `text`.
    pub fn parsing(self, text: &str) -> Self {
        self.input(Term::list(text.chars().map(u32::from))).input(Term::atom("[]"))
    }

    pub(crate) fn failure(&self) -> impl FnOnce() -> Error + use<> {
        let (name, arity) = (self.name, self.arguments.len());
        move || Error::Failed(format!("{name}/{arity}"))
    }

    pub(crate) fn into_goal(self) -> Goal {
        Goal::new(qualified(self.module, Term::compound(self.name, self.arguments)), self.outputs)
    }

    pub fn det<T>(self, engine: &mut Engine, decode: Decode<T>) -> Result<T> {
        let failure = self.failure();
        self.semidet(engine, decode)?.ok_or_else(failure)
    }

    pub fn semidet<T>(self, engine: &mut Engine, decode: Decode<T>) -> Result<Option<T>> {
        engine.close_forgotten_queries();
        engine.once(&self.into_goal())?.map(decode).transpose()
    }

    pub fn holds(self, engine: &mut Engine) -> Result<bool> {
        Ok(self.semidet(engine, Ok)?.is_some())
    }

    pub fn nondet<T>(self, engine: &mut Engine, decode: Decode<T>) -> Solutions<'_, T> {
        engine.close_forgotten_queries();
        Solutions::new(engine, Ok(self.into_goal()), decode)
    }
}

/// The output at `index`, in the order of the mode line.
pub fn output<T: FromTerm>(answer: &Answer, index: usize) -> Result<T> {
    answer.values[index].to()
}
