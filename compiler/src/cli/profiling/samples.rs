//! Reads the log of a run into chains of calls, each with its time.

use std::collections::{BTreeMap, HashMap};

use hornc_runtime::profiler::log::{self, Kind};

use super::symbols::{BACKTRACKING, Native, Symbols};
use crate::emit::{Name, Outline};

/// What time is counted under.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub enum Worker {
    Predicate(Name),
    Builtin(String, usize),
    Engine(&'static str),
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub struct Call {
    pub worker: Worker,
    /// Why the interpreter runs it, if it does.
    pub why: Option<&'static str>,
}

/// The outermost call is first.
pub type Chain = Vec<Call>;

/// Stands for the callers that were too far down the stack to look at.
pub const CUT_OFF: Worker = Worker::Engine("deep recursion");

#[derive(Default)]
pub struct Samples {
    pub count: usize,
    /// The microseconds that each chain was at work.
    pub times: BTreeMap<Chain, u64>,
    /// How many safe points came at each predicate. They are spread by calls, and not by time.
    pub calls: BTreeMap<Name, u64>,
}

/// A sample that has to borrow its callers from a safe point.
struct Orphan {
    chain: Chain,
    micros: u64,
    /// How many safe points came before it.
    position: usize,
}

struct Reader<'a> {
    outline: &'a Outline,
    symbols: Symbols<'a>,
    labels: HashMap<usize, Call>,
    predicates: HashMap<usize, Call>,
    rules: HashMap<usize, usize>,
    safe_points: Vec<Chain>,
    orphans: Vec<Orphan>,
    samples: Samples,
}

/// A tabled predicate's clauses are kept under another name.
pub fn as_written((module, name, arity): &Name) -> Name {
    (module.clone(), name.strip_suffix(" tabled").unwrap_or(name).to_owned(), *arity)
}

fn call(name: &Name, why: Option<&'static str>) -> Call {
    Call { worker: Worker::Predicate(name.clone()), why }
}

fn engine(part: &'static str) -> Call {
    Call { worker: Worker::Engine(part), why: None }
}

pub fn read<'a>(log: &[u8], symbols: Symbols<'a>, outline: &'a Outline) -> Samples {
    let words: Vec<usize> = log.as_chunks().0.iter().map(|&word| usize::from_ne_bytes(word)).collect();
    let mut reader = Reader {
        outline,
        symbols,
        labels: HashMap::new(),
        predicates: HashMap::new(),
        rules: HashMap::new(),
        safe_points: Vec::new(),
        orphans: Vec::new(),
        samples: Samples::default(),
    };
    let mut unnamed = Vec::new();
    for (kind, fields) in log::records(&words).chain([(Kind::Named, &[][..])]) {
        match kind {
            Kind::Sample | Kind::SafePoint => unnamed.push((kind, fields)),
            Kind::Named => unnamed.drain(..).for_each(|(kind, fields)| reader.take(kind, fields)),
            _ => reader.take(kind, fields),
        }
    }
    reader.find_callers()
}

impl Reader<'_> {
    fn take(&mut self, kind: Kind, fields: &[usize]) {
        match (kind, fields) {
            (Kind::Labels, _) => self
                .labels
                .extend(fields.iter().copied().zip(self.outline.entries.iter().map(|it| call(it, None)))),
            (Kind::Builtin, &[address, arity, ref name @ ..]) => {
                self.symbols.builtins.entry(address as u64).or_insert((log::text(name), arity));
            }
            (Kind::Rule, &[address, predicate]) => _ = self.rules.insert(address, predicate),
            (Kind::Predicate, &[number, link, is_dynamic, arity, length, ref text @ ..]) => {
                let (module, name) = text.split_at(length.min(text.len()));
                let name = (log::text(module), log::text(name), arity);
                let found = self.interpreted(&name, link.checked_sub(1), is_dynamic == 1);
                self.predicates.extend(found.map(|found| (number, found)));
            }
            (Kind::SafePoint, &[is_whole, called, ref frames @ ..]) => {
                let mut chain = self.chain(frames, is_whole == 1);
                let called = called.checked_sub(1).and_then(|number| self.predicates.get(&number));
                chain.extend(called.cloned());
                if let Some(Call { worker: Worker::Predicate(name), .. }) = chain.last() {
                    *self.samples.calls.entry(name.clone()).or_default() += 1;
                }
                // It may be a built-in or compiled code that is being called.
                chain.truncate(chain.len() - usize::from(called.is_some()));
                self.safe_points.push(folded(chain));
            }
            (Kind::Sample, &[micros, tried, is_inspection, is_whole, natives, ref rest @ ..]) => {
                let (natives, frames) = rest.split_at(natives.min(rest.len()));
                let tried = match is_inspection {
                    1 => Some(engine("clause/2 and retract/1")),
                    _ => self.predicates.get(&tried).cloned(),
                };
                self.sample(micros as u64, natives, self.chain(frames, is_whole == 1), tried);
            }
            _ => {}
        }
    }

    fn interpreted(&self, name: &Name, link: Option<usize>, is_dynamic: bool) -> Option<Call> {
        if name.1 == "$link" {
            return self.outline.links.get(&link?).map(|(name, why)| call(name, Some(why)));
        }
        let known = self.outline.predicates.get(name).map(|it| it.why).filter(|why| !why.is_empty());
        Some(call(name, Some(if is_dynamic { "dynamic" } else { known.unwrap_or("loaded at run time") })))
    }

    /// The runtime's own frames are left out.
    fn chain(&self, frames: &[usize], is_whole: bool) -> Chain {
        let named =
            |frame| self.labels.get(frame).or_else(|| self.predicates.get(self.rules.get(frame)?)).cloned();
        let start = (!is_whole && !frames.is_empty()).then_some(Call { worker: CUT_OFF, why: None });
        start.into_iter().chain(frames.iter().rev().filter_map(named)).collect()
    }

    /// `continuation` is as the machine last stored it, which compiled code does only to call a built-in.
    fn sample(&mut self, micros: u64, natives: &[usize], continuation: Chain, tried: Option<Call>) {
        self.samples.count += 1;
        let mut natives: Vec<Native> = natives.iter().map(|&address| self.symbols.at(address)).collect();
        natives.retain(|native| *native != Native::Helper);
        while let [Native::Namesake(..), Native::Namesake(..) | Native::Builtin(..), ..] = natives[..] {
            natives.remove(0);
        }
        let mut natives = natives.into_iter().peekable();
        let (mut inner, mut is_stored) = (Vec::new(), true);
        match natives.next_if(|native| !matches!(native, Native::Compiled(_))) {
            Some(Native::Builtin(name, arity) | Native::Namesake(name, arity)) => {
                inner.push(Call { worker: Worker::Builtin(name, arity), why: None })
            }
            Some(Native::Engine(part)) => (inner, is_stored) = (vec![engine(part)], part != BACKTRACKING),
            Some(Native::Search) => inner.extend(tried),
            Some(Native::Rule) if continuation.last().is_some_and(|call| call.why.is_some()) => {}
            Some(Native::Rule) => inner.push(engine("interpreter")),
            Some(_) => inner.push(engine("dispatch")),
            None if natives.peek().is_some() => is_stored = false,
            None => inner.push(engine("other")),
        }
        while let Some(Native::Compiled(names)) = natives.next() {
            inner.extend(names.iter().map(|name| call(name, None)));
        }
        inner.reverse();
        if is_stored {
            *self.samples.times.entry(folded([continuation, inner].concat())).or_default() += micros;
        } else {
            self.orphans.push(Orphan { chain: inner, micros, position: self.safe_points.len() });
        }
    }

    /// Gives each sample in compiled code the callers that its predicate had at the nearest safe point.
    fn find_callers(mut self) -> Samples {
        let mut seen_at: HashMap<&Worker, Vec<usize>> = HashMap::new();
        for (position, chain) in self.safe_points.iter().enumerate() {
            chain.iter().for_each(|call| seen_at.entry(&call.worker).or_default().push(position));
        }
        for Orphan { chain, micros, position } in self.orphans {
            let outermost = &chain[0].worker;
            let seen = seen_at.get(outermost).map_or(&[][..], Vec::as_slice);
            let later = seen.partition_point(|&at| at < position);
            // The safe points that follow a sample come at once, and those before it a whole tick earlier.
            let distance = |&&at: &&usize| {
                if at < position { position - at + log::SAFE_POINTS_FOR_EACH_SAMPLE } else { at - position }
            };
            let nearest = seen[later.saturating_sub(1)..].iter().take(2).min_by_key(distance);
            let [before, after] = [position.wrapping_sub(1), position].map(|at| self.safe_points.get(at));
            let callers: Chain = match (nearest, before, after) {
                (Some(&at), ..) => {
                    self.safe_points[at].iter().take_while(|it| it.worker != *outermost).cloned().collect()
                }
                (None, _, Some(after)) if matches!(outermost, Worker::Engine(_)) => after.clone(),
                // Whatever was running both before and after is likely to have called it.
                (None, Some(before), Some(after)) => {
                    before.iter().zip(after).take_while(|(a, b)| a == b).map(|(it, _)| it.clone()).collect()
                }
                _ => Vec::new(),
            };
            *self.samples.times.entry(folded([callers, chain].concat())).or_default() += micros;
        }
        self.samples
    }
}

/// A recursion shows once: a predicate that is called again goes back to its first place.
fn folded(chain: Chain) -> Chain {
    let mut folded = Chain::new();
    for call in chain {
        folded.truncate(folded.iter().position(|it| it.worker == call.worker).unwrap_or(folded.len()));
        folded.push(call);
    }
    folded
}
