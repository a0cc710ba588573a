//! What a host can learn of a run: the calls that led to an exception, and the ports of every call.

use std::fmt;

use super::engine::Engine;
use super::error::Result;
use super::term::Term;
use super::transfer::Exporter;
pub use crate::engine::debugger::Port;
use crate::predicates::debugger::{DEBUGGER, Listener, adjust, latest_backtrace};

/// One line of a trace: see [`Engine::trace`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Event {
    /// What is happening to the call.
    pub port: Port,
    /// 1 for a goal of the query, and one more than its caller's for any other.
    pub depth: usize,
    /// The goal, as far as it is bound. It is a variable if it is cyclic, or too large to copy.
    pub goal: Term,
}

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: ({}) {}", self.port, self.depth, self.goal)
    }
}

impl Engine {
    /// The calls that were under way at the newest exception, one to a line, innermost first.
    /// There are none without [`Options::debug`](crate::Options::debug), or if the query's own goal threw.
    pub fn backtrace(&mut self) -> Option<String> {
        self.check_intact().ok()?;
        self.machine.with(latest_backtrace).filter(|lines| !lines.is_empty()).map(|lines| lines.join("\n"))
    }

    /// Tells `listener` of each port of each call from now on, and so why a rule holds or fails.
    ///
    /// This starts debug mode, and the engine's program stays interpreted afterwards.
    ///
    /// ```
    /// use hornc_runtime::{Engine, Port};
    ///
    /// let mut engine = Engine::new()?;
    /// engine.consult("adult(Years) :- integer(Years), Years >= 18.")?;
    /// let (sender, events) = std::sync::mpsc::channel();
    /// engine.trace(move |event| sender.send(event).unwrap())?;
    /// assert!(!engine.query("adult(17)").holds()?);
    /// let reason = events.try_iter().find(|event| event.port == Port::Fail).unwrap();
    /// assert_eq!(reason.goal.to_string(), "17>=18");
    /// # Ok::<(), hornc_runtime::Error>(())
    /// ```
    pub fn trace(&mut self, mut listener: impl FnMut(Event) + Send + 'static) -> Result<()> {
        self.check_intact()?;
        let listener: Listener = Box::new(move |m, port, depth, goal| {
            let goal = Exporter::new(m.limits.memory).export(m, goal).unwrap_or_else(|_| Term::variable());
            listener(Event { port, depth, goal });
        });
        self.machine.debugger = Some(&DEBUGGER);
        self.machine.with(|m| adjust(m, |tracer| tracer.listener = Some(listener)));
        Ok(())
    }

    /// Drops the listener of [`trace`](Self::trace). Debug mode stays on, until a query calls `nodebug`.
    pub fn stop_tracing(&mut self) -> Result<()> {
        self.check_intact()?;
        self.machine.with(|m| adjust(m, |tracer| tracer.listener = None));
        Ok(())
    }
}
