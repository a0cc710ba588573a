//! The four-port tracer: which ports show, and what a person at the keyboard may do at them.

use std::collections::BTreeSet;
use std::io;

use super::backtrace::{describe_calls, goal_text};
use crate::engine::debugger::{Call, Port, Reply};
use crate::engine::machine::{Context, Part, Term};

/// Waits for one key.
pub type Keys = fn() -> io::Result<char>;
/// Hears of each port, with the call's depth and its goal.
pub(crate) type Listener = Box<dyn for<'m> FnMut(&mut Context<'m>, Port, usize, Term<'m>) + Send>;

const HELP: &str = "
  c, Space, Return  creep to the next port      r  retry this call
  s                 skip to the end of it       f  make it fail
  u                 up: finish its caller       g  show the calls that are under way
  l                 leap to a spy point         w  write the goal whole
  n                 go on with no debugging     +  spy on this predicate
  a                 abort the query             -  stop spying on it
  e                 exit
";

/// How deep a goal is written, unless it is asked for whole.
pub(super) const SHORT: usize = 10;

pub(crate) struct Tracer {
    pub is_tracing: bool,
    /// A bit for each port, in their order.
    pub leashed: u8,
    pub visible: u8,
    /// Not 0 inside `notrace/1`.
    pub hush: u8,
    pub spied: BTreeSet<(String, usize)>,
    /// No port of a deeper call shows.
    skip_depth: usize,
    /// `None` on a pipe, where no port stops.
    pub keys: Option<Keys>,
    pub listener: Option<Listener>,
}

impl Default for Tracer {
    fn default() -> Tracer {
        Tracer {
            is_tracing: false,
            leashed: 31,
            visible: 31,
            hush: 0,
            spied: BTreeSet::new(),
            skip_depth: usize::MAX,
            keys: None,
            listener: None,
        }
    }
}

impl Part for Tracer {}

impl Tracer {
    pub(super) fn creep(&mut self) {
        (self.is_tracing, self.skip_depth) = (true, usize::MAX);
    }

    /// The last query may have been stopped in the middle of a skip, or of `notrace/1`.
    pub(super) fn begin_query(&mut self) {
        (self.skip_depth, self.hush) = (usize::MAX, 0);
    }

    pub(super) fn has_listener(&self) -> bool {
        self.listener.is_some()
    }

    pub(super) fn wants_ports(&self) -> bool {
        self.is_tracing || !self.spied.is_empty() || self.has_listener()
    }
}

pub(super) fn port<'m>(m: &mut Context<'m>, port: Port, call: Call<'m>) -> Reply {
    let ((_, functor), depth) = (m.callee(call), call.depth());
    // The box of a tabled or `det` predicate stands for that of its clauses too.
    let is_held = m.machine.is_holder(call.entry());
    if m.part::<Tracer>().hush != 0 || is_held && port != Port::Redo {
        return Reply::GoOn;
    }
    if let Some(mut listener) = m.part::<Tracer>().listener.take() {
        let goal = m.as_written(call.goal());
        listener(m, port, depth, goal);
        m.part::<Tracer>().listener = Some(listener);
    }
    let name = m.machine.written_name(functor.name());
    let (name, tracer) = (m.text(name), m.part::<Tracer>());
    let is_spied = tracer.spied.iter().any(|point| (&*point.0, point.1) == (name, functor.arity()));
    if depth > tracer.skip_depth || !tracer.is_tracing && !is_spied {
        return Reply::GoOn;
    }
    tracer.creep();
    let has = |ports: u8| ports >> port as u8 & 1 == 1;
    let keys = tracer.keys.filter(|_| has(tracer.leashed));
    if !has(tracer.visible) {
        return Reply::GoOn;
    }
    let (mut stop, mut most_depth) =
        (Stop { m, port, call, point: (name.to_owned(), functor.arity()) }, SHORT);
    let Some(keys) = keys else {
        stop.show(most_depth, "\n");
        return Reply::GoOn;
    };
    loop {
        stop.show(most_depth, " ? ");
        // A terminal that has gone can only mean the end.
        let key = keys().unwrap_or('e');
        most_depth = if key == 'w' { usize::MAX } else { SHORT };
        if let Some(reply) = stop.answer(key) {
            return reply;
        }
    }
}

/// A port that shows.
struct Stop<'a, 'm> {
    m: &'a mut Context<'m>,
    port: Port,
    call: Call<'m>,
    point: (String, usize),
}

impl Stop<'_, '_> {
    fn say(&mut self, text: &str) {
        self.m.streams.write_error(text);
    }

    fn show(&mut self, most_depth: usize, end: &str) {
        let star = if self.m.part::<Tracer>().spied.contains(&self.point) { '*' } else { ' ' };
        let goal = goal_text(self.m, self.call, most_depth);
        self.m.streams.show_standard_output();
        self.say(&format!(" {star} {:?}: ({}) {goal}{end}", self.port, self.call.depth()));
    }

    /// Does what a key says. `None` asks again.
    fn answer(&mut self, key: char) -> Option<Reply> {
        let (depth, point, tracer) = (self.call.depth(), self.point.clone(), self.m.part::<Tracer>());
        let (echo, reply) = match key {
            'c' | ' ' | '\n' | '\r' => ("creep", Some(Reply::GoOn)),
            's' => ("skip", Some(Reply::GoOn)),
            'u' => ("up", Some(Reply::GoOn)),
            'l' => ("leap", Some(Reply::GoOn)),
            'n' => ("no debug", Some(Reply::GoOn)),
            'r' => ("retry", Some(Reply::Retry)),
            'f' => ("fail", Some(Reply::Fail)),
            'a' | '\u{3}' => ("abort", Some(Reply::Abort)),
            'e' | '\u{4}' => ("exit", Some(Reply::Halt)),
            'g' => ("goals", None),
            'w' => ("write", None),
            'p' => ("print", None),
            '+' => ("spy this", None),
            '-' => ("no spy", None),
            'h' | '?' => ("help", None),
            _ => ("unknown key: h shows them", None),
        };
        match echo {
            "skip" if matches!(self.port, Port::Call | Port::Redo) => tracer.skip_depth = depth,
            "up" => tracer.skip_depth = depth - 1,
            "leap" => tracer.is_tracing = false,
            "spy this" => _ = tracer.spied.insert(point),
            "no spy" => _ = tracer.spied.remove(&point),
            "no debug" | "abort" => super::stop(self.m),
            _ => {}
        }
        self.say(&format!("{echo}\n"));
        match echo {
            "help" => self.say(&HELP[1..]),
            "goals" => {
                describe_calls(self.m, 20).into_iter().for_each(|line| self.say(&format!("  {line}\n")))
            }
            _ => {}
        }
        reply
    }
}
