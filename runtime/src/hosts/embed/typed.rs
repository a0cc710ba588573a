//! What the methods generated from mode lines call.

use super::convert::FromTerm;
use super::engine::{Engine, qualified};
use super::error::{Error, Result};
use super::lent::lending;
pub use super::lent::{HostPredicate, Lent, Rows};
use super::query::{Answer, Goal, Query, Solutions};
use super::term::Term;

/// An engine, or the struct of a compiled program.
pub trait HoldsEngine {
    fn holding(engine: Engine) -> Self;
    fn held_engine(&mut self) -> &mut Engine;
}

impl HoldsEngine for Engine {
    fn holding(engine: Engine) -> Self {
        engine
    }

    fn held_engine(&mut self) -> &mut Engine {
        self
    }
}

/// A call of one predicate, built an argument at a time.
pub struct Call<'h> {
    module: &'static str,
    name: &'static str,
    arguments: Vec<Term>,
    outputs: Vec<Term>,
    host: Option<Lent<'h>>,
    /// Why an input could not be made a term.
    mistake: Option<Error>,
}

/// Converts the outputs of one answer.
pub type Decode<T> = fn(Answer) -> Result<T>;

impl<'h> Call<'h> {
    pub fn new(module: &'static str, name: &'static str) -> Self {
        Self { module, name, arguments: Vec::new(), outputs: Vec::new(), host: None, mistake: None }
    }

    pub fn lend(self, host: Lent<'h>) -> Self {
        Self { host: Some(host), ..self }
    }

    pub fn try_input(self, value: Result<Term>) -> Self {
        match value {
            Ok(value) => self.input(value),
            Err(error) => Self { mistake: self.mistake.or(Some(error)), ..self },
        }
    }

    pub fn try_either(self, value: Option<Result<Term>>) -> Self {
        match value.transpose() {
            Ok(value) => self.either(value),
            Err(error) => self.try_input(Err(error)),
        }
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

    pub(crate) fn into_goal(self) -> Result<Goal> {
        let goal = qualified(self.module, Term::compound(self.name, self.arguments));
        self.mistake.map_or(Ok(Goal::new(goal, self.outputs)), Err)
    }

    pub fn det<T>(self, engine: &mut Engine, decode: Decode<T>) -> Result<T> {
        let failure = self.failure();
        self.semidet(engine, decode)?.ok_or_else(failure)
    }

    pub fn semidet<T>(mut self, engine: &mut Engine, decode: Decode<T>) -> Result<Option<T>> {
        engine.close_forgotten_queries();
        lending(engine, &mut self.host.take(), |engine| engine.once(&self.into_goal()?))?
            .map(decode)
            .transpose()
    }

    pub fn holds(self, engine: &mut Engine) -> Result<bool> {
        Ok(self.semidet(engine, Ok)?.is_some())
    }

    pub fn nondet<T>(mut self, engine: &'h mut Engine, decode: Decode<T>) -> Solutions<'h, T> {
        engine.close_forgotten_queries();
        Solutions::new(engine, self.host.take(), self.into_goal(), decode)
    }
}

/// The output at `index`, in the order of the mode line.
pub fn output<T: FromTerm>(answer: &Answer, index: usize) -> Result<T> {
    answer.values[index].to()
}

/// As `output`, but not yet converted.
pub fn output_term(answer: &Answer, index: usize) -> &Term {
    &answer.values[index]
}

pub fn boolean(value: bool) -> Term {
    Term::atom(if value { "true" } else { "false" })
}

/// A query that may call `host`.
pub fn query<'e>(engine: &'e mut Engine, host: Lent<'e>, goal: &str) -> Query<'e> {
    Query { host: Some(host), ..engine.query(goal) }
}
