//! Rust closures as predicates: where an engine keeps them, and the built-ins that call them.
//!
//! A closure for `price/2` is reached through the clause `price(A, B) :- '$host_call'(0, [A], [B])`.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use rustc_hash::FxHashMap;

use super::closure::PredicateError;
use super::error::Error;
use super::lent::{Loan, Rows};
use super::sharing::Maker;
use super::term::{Term, View};
use super::transfer::{Exporter, Importer};
use crate::engine::machine::{self, Context, Outcome, Part, SavedPart, World};
use crate::predicates::builtins::builtins;

builtins! {
    "$host_call"/3 => call;
    "$host_open"/4 => open;
    "$host_next"/5 => next;
    "$host_close"/1 => close;
}

/// The outputs of one answer, or `None` to fail.
pub(super) type Reply = Result<Option<Vec<Term>>, PredicateError>;
pub(super) type Replies = Box<dyn Iterator<Item = Reply> + Send>;
pub(super) type Function<T> = Box<dyn FnMut(&[Term], &mut Loan) -> T + Send>;

pub(super) enum Body {
    Once(Function<Reply>),
    /// Gives all its answers at once.
    Rows(Function<Rows>),
    Many(Function<Result<Replies, PredicateError>>),
}

pub(super) struct Closure {
    pub name: String,
    pub inputs: usize,
    pub outputs: usize,
    pub body: Body,
    /// Makes a body for a copy of the engine, once there is a way to.
    pub again: Option<Maker>,
}

#[derive(Default)]
pub(super) struct Closures {
    defined: Vec<Closure>,
    /// The iterators of calls that may have more answers, and the numbers of the variables in their inputs.
    open: FxHashMap<i64, (Replies, Vec<u64>)>,
    opened: i64,
    pub loan: Loan,
}

impl Part for Closures {
    fn save(&mut self) -> Option<SavedPart> {
        let makers: Vec<_> = self.defined.iter_mut().map(Closure::share).collect();
        SavedPart::new(move || Closures {
            defined: makers.iter().map(|make| make()).collect(),
            ..Closures::default()
        })
    }
}

impl Closures {
    pub fn of(world: &mut World) -> &mut Self {
        world.part()
    }

    /// The number for a closure: that of the one it replaces, or else the next.
    pub fn number_for(&self, new: &Closure) -> usize {
        let same =
            |old: &Closure| old.name == new.name && old.inputs + old.outputs == new.inputs + new.outputs;
        self.defined.iter().position(same).unwrap_or(self.defined.len())
    }

    pub fn insert(&mut self, closure: Closure) {
        let number = self.number_for(&closure);
        self.defined.splice(number..self.defined.len().min(number + 1), [closure]);
    }

    /// A limit or `halt` ends a query without running its cleanups.
    pub fn drop_iterators(world: &mut World) {
        if world.parts.existing::<Self>().is_some() {
            Self::of(world).open.clear();
        }
    }
}

pub(crate) fn panic_message(panic: &(dyn Any + Send)) -> &str {
    let owned = || panic.downcast_ref::<String>().map(String::as_str);
    panic.downcast_ref::<&str>().copied().or_else(owned).unwrap_or("unknown cause")
}

/// Runs the user's code, whose panics must not reach compiled Prolog.
fn guarded<T>(work: impl FnOnce() -> Result<T, PredicateError>) -> Result<T, Error> {
    let outcome = catch_unwind(AssertUnwindSafe(|| {
        work().map_err(|error| match error.downcast::<Error>() {
            Ok(error) if matches!(*error, Error::Exception(_)) => *error,
            Ok(error) => Error::formal("rust_error", [Term::string(&error.to_string())]),
            Err(error) => Error::formal("rust_error", [Term::string(&error.to_string())]),
        })
    }));
    outcome.unwrap_or_else(|panic| Err(Error::formal("rust_panic", [Term::string(panic_message(&*panic))])))
}

/// One call of a closure, from Prolog's side.
struct Call<'m> {
    number: usize,
    exporter: Exporter<'m>,
}

impl<'m> Call<'m> {
    /// A program may call these built-ins itself, with anything.
    fn new(m: &mut Context<'m>, number: machine::Term<'m>) -> Outcome<'m, Self> {
        let index = m.expect_natural(number)?;
        if index >= Closures::of(m).defined.len() {
            return Err(m.existence_error("closure", number));
        }
        Ok(Self { number: index, exporter: Exporter::new(m.limits.memory) })
    }

    fn closure<'a>(&self, m: &'a mut Context<'m>) -> &'a mut Closure {
        &mut Closures::of(m).defined[self.number]
    }

    fn inputs(&mut self, m: &mut Context<'m>, list: machine::Term<'m>) -> Outcome<'m, Vec<Term>> {
        let inputs = m.expect_list(list)?;
        if inputs.len() != self.closure(m).inputs {
            return Err(m.domain_error("closure_inputs", list));
        }
        let exported: Result<_, _> = inputs.into_iter().map(|input| self.exporter.export(m, input)).collect();
        exported.map_err(|error| self.throw(m, &error))
    }

    /// An error with no context gets the closure's name.
    fn throw(&self, m: &mut Context<'m>, error: &Error) -> machine::Error<'m> {
        let ball = error.term().expect("conversions and `guarded` give only exceptions");
        let named = match ball.view() {
            View::Compound("error", [formal, context]) if matches!(context.view(), View::Variable(_)) => {
                let Closure { name, inputs, outputs, .. } = self.closure(m);
                let indicator = Term::compound("/", [Term::atom(name), (*inputs + *outputs).into()]);
                Term::compound(
                    "error",
                    [formal.clone(), Term::compound("context", [indicator, Term::variable()])],
                )
            }
            _ => ball.clone(),
        };
        machine::Error::Ball(named.build(m))
    }

    fn answer(self, m: &mut Context<'m>, values: Vec<Term>, outputs: machine::Term<'m>) -> bool {
        let values = Importer::undoing(self.exporter).import(m, &Term::list(values));
        m.unify(outputs, values)
    }
}

fn call<'m>(m: &mut Context<'m>, [number, inputs, outputs]: [machine::Term<'m>; 3]) -> Outcome<'m> {
    let mut call = Call::new(m, number)?;
    let inputs = call.inputs(m, inputs)?;
    let Closures { defined, loan, .. } = Closures::of(m);
    let values = guarded(|| match &mut defined[call.number].body {
        Body::Once(function) => function(&inputs, loan),
        Body::Rows(function) => Ok(Some(function(&inputs, loan)?.into_iter().map(Term::list).collect())),
        Body::Many(_) => Ok(None),
    });
    let values = values.map_err(|error| call.throw(m, &error))?;
    Ok(values.is_some_and(|values| call.answer(m, values, outputs)))
}

fn open<'m>(
    m: &mut Context<'m>,
    [number, inputs, iterator, variables]: [machine::Term<'m>; 4],
) -> Outcome<'m> {
    let mut call = Call::new(m, number)?;
    let inputs = call.inputs(m, inputs)?;
    let Closures { defined, loan, .. } = Closures::of(m);
    let Body::Many(function) = &mut defined[call.number].body else { return Ok(false) };
    let replies = guarded(|| function(&inputs, loan)).map_err(|error| call.throw(m, &error))?;
    let (numbers, origins): (Vec<_>, Vec<_>) = call.exporter.origins.into_iter().unzip();
    let closures = Closures::of(m);
    closures.opened += 1;
    let key = closures.opened;
    closures.open.insert(key, (replies, numbers));
    let (key, origins) = (m.int(key), m.list(origins));
    Ok(m.unify(iterator, key) && m.unify(variables, origins))
}

/// An item that is no answer gives `none` for the outputs, so that limits are checked between items.
fn next<'m>(
    m: &mut Context<'m>,
    [number, iterator, variables, outputs, is_last]: [machine::Term<'m>; 5],
) -> Outcome<'m> {
    let (mut call, key, variables) =
        (Call::new(m, number)?, m.expect_int(iterator)?, m.expect_list(variables)?);
    let Some((replies, numbers)) = Closures::of(m).open.get_mut(&key) else { return Ok(false) };
    call.exporter.origins = numbers.iter().copied().zip(variables).collect();
    let step = guarded(|| Ok((replies.next().transpose()?, replies.size_hint().1 == Some(0))));
    let (Some(values), last) = step.map_err(|error| call.throw(m, &error))? else { return Ok(false) };
    let [last, none] = [if last { "true" } else { "false" }, "none"].map(|name| m.atom(name));
    Ok(m.unify(is_last, last)
        && match values {
            Some(values) => call.answer(m, values, outputs),
            None => m.unify(outputs, none),
        })
}

fn close<'m>(m: &mut Context<'m>, [iterator]: [machine::Term<'m>; 1]) -> Outcome<'m> {
    let key = m.expect_int(iterator)?;
    let replies = Closures::of(m).open.remove(&key);
    Ok(catch_unwind(AssertUnwindSafe(|| drop(replies))).is_ok())
}
