//! Loads a program with the runtime's loader, and sorts what that recorded by predicate.
//!
//! Before: `:- dynamic d/1.  p --> [a].  :- write(hi).  d(1).`
//! After:  `p([a|S], S).`, an empty `d/1`, and at startup `write(hi)` and then the clause `d(1)`.
//!
//! From here on there are no grammar rules, no expansions and no declarations.

pub mod calls;
mod loops;
mod unknown;

use std::borrow::Cow;
use std::collections::BTreeMap;

use hornc_runtime::compiled::EMPTY;
use hornc_runtime::database::{Definition, PredicateId, Word};
use hornc_runtime::database::{FileId, Update, skip_words};
use hornc_runtime::image::GoalKind;
use hornc_runtime::loader::{Diagnostic, Event, Loader, Origin, Report};
use hornc_runtime::machine::{Atom, Cell, Settings, Stop};

use crate::ir::{Symbols, Term};
use crate::options::{Input, Options};

/// A predicate past any of these is kept as data, for the interpreter and its indexes. So the code,
/// and the time that rustc takes, stay in proportion to the program's logic.
const MOST_FACTS: usize = 128;
const MOST_CLAUSES: usize = 500;
const MOST_ARGUMENTS: usize = 40;
const MOST_WORDS: usize = 4000;
const MOST_DEPTH: usize = 200;
const MOST_VARIABLES: usize = 120;

/// The head's arguments and then the body, if there is one.
pub struct SourceClause {
    pub words: Vec<Word>,
    pub names: Vec<String>,
    pub origin: Origin,
    /// How many directives run before it is added.
    pub epoch: usize,
    /// How many steps of the start-up come before it.
    pub step: usize,
    pub file: FileId,
    /// Goals that its code calls under another name, by their place among the words.
    renamed: Vec<(usize, Word)>,
}

pub enum Step {
    Goal {
        kind: GoalKind,
        module: Atom,
        words: Vec<Word>,
        origin: Origin,
    },
    /// Adds the predicate's clause at this position.
    Add(PredicateId, usize),
    /// A file is loaded again, or with `is_over`, has been.
    Reload {
        file: FileId,
        is_over: bool,
    },
    Nothing,
}

pub struct Loaded {
    pub symbols: Symbols,
    pub clauses: BTreeMap<PredicateId, Vec<SourceClause>>,
    pub startup: Vec<Step>,
    pub report: Report,
    /// The predicates that could be code and that a later pass has left as data, and why.
    pub left_as_data: BTreeMap<PredicateId, &'static str>,
    epoch: usize,
}

pub fn load(input: &Input, options: &Options) -> Loaded {
    // SAFETY: a compilation has one machine, which collects no atoms while it records.
    let mut machine = unsafe {
        hornc_runtime::provided::bare_machine(&EMPTY, Settings { iso: options.iso, ..Settings::default() })
    };
    Loader(&mut machine).start_recording();
    options.earlier_atoms.iter().flatten().for_each(|text| _ = machine.with(|m| m.intern(text)));

    Loader(&mut machine).prepare(options.setup.clone());
    let (mut report, mut outcome) = Loader(&mut machine).consult(&input.path, input.text.as_deref());
    let mut events = Loader(&mut machine).take_events();
    if let Some(goal) = options.goal.as_deref().filter(|_| outcome.is_ok()) {
        let directive = format!(":- initialization((\n{}\n)).\n", goal.trim_end().trim_end_matches('.'));
        let goal_report;
        (goal_report, outcome) = Loader(&mut machine).consult_goal(&directive);
        let problem =
            |found: Diagnostic| Diagnostic::error(format!("in the goal `{goal}`: {}", found.message), None);
        report.diagnostics.extend(goal_report.diagnostics.into_iter().map(problem));
        events.extend(Loader(&mut machine).take_events().into_iter().map(|event| match event {
            Event::Goal { kind, module, words, is_declaration, .. } => {
                Event::Goal { kind, module, words, origin: Origin::default(), is_declaration }
            }
            other => other,
        }));
    }
    if let Err(stop) = outcome
        && !report.has_errors()
    {
        let cause = if let Stop::Halt(_) = stop { "called halt" } else { "passed a limit" };
        report
            .diagnostics
            .push(Diagnostic::error(format!("an expansion or a condition {cause} while compiling"), None));
    }
    let mut loaded = Loaded {
        symbols: Symbols::new(machine),
        clauses: BTreeMap::new(),
        startup: Vec::new(),
        report,
        left_as_data: BTreeMap::new(),
        epoch: 0,
    };
    events.into_iter().for_each(|event| loaded.absorb(event));
    loaded.shorten_determinate_loops();
    loaded
}

/// Where the term at each position ends.
pub fn term_ends(words: &[Word]) -> Vec<usize> {
    let mut ends = vec![0; words.len()];
    for (at, word) in words.iter().enumerate().rev() {
        let arity = if let Word::Functor(_, arity) = word { *arity } else { 0 };
        ends[at] = (0..arity).fold(at + 1, |end, _| ends[end]);
    }
    ends
}

impl SourceClause {
    /// Whether it is small enough to be a tree, and to be code.
    pub fn is_small(&self) -> bool {
        let variables = self
            .words
            .iter()
            .filter_map(|word| if let Word::Var(number) = word { Some(*number) } else { None });
        if self.words.len() > MOST_WORDS
            || variables.max().is_some_and(|last| last as usize >= MOST_VARIABLES)
        {
            return false;
        }
        let (ends, mut open) = (term_ends(&self.words), Vec::new());
        ends.iter().enumerate().all(|(at, &end)| {
            while open.pop_if(|outer| *outer <= at).is_some() {}
            open.push(end);
            open.len() <= MOST_DEPTH
        })
    }

    /// The head's arguments and the body, with new variables. The clause must be small.
    pub fn terms(&self, arity: usize, symbols: &mut Symbols) -> (Vec<Term>, Term) {
        let mut words = Cow::from(&self.words);
        self.renamed.iter().for_each(|(at, word)| words.to_mut()[*at] = word.clone());
        let (mut words, mut vars) = (words.iter(), BTreeMap::new());
        let name = |number: u32| self.names.get(number as usize).map_or("", String::as_str);
        let mut variable = |number| *vars.entry(number).or_insert_with(|| symbols.new_var(name(number)));
        let head = (0..arity).map(|_| Term::read(&mut words, &mut variable)).collect();
        (head, Term::read(&mut words, &mut variable))
    }
}

impl Loaded {
    fn absorb(&mut self, event: Event) {
        let (module, words) = match event {
            Event::Clause { predicate, file, words, names, origin } => {
                // A library's clauses are there from the start.
                let epoch =
                    if origin.place.is_some() || !self.is_library(predicate) { self.epoch } else { 0 };
                let clauses = self.clauses.entry(predicate).or_default();
                clauses.push(SourceClause {
                    words,
                    names,
                    origin,
                    epoch,
                    step: self.startup.len(),
                    file,
                    renamed: Vec::new(),
                });
                let position = clauses.len() - 1;
                if self.is_late(predicate, position) {
                    self.startup.push(Step::Add(predicate, position));
                }
                return;
            }
            Event::Wipe(predicate) => return self.wipe(predicate),
            Event::Reload { file, is_over } => {
                // What only this file can add to is left as its last load makes it. The rest is done again at the start.
                let is_its = |(id, clauses): (&PredicateId, &Vec<SourceClause>)| {
                    (!is_over && clauses.iter().any(|it| it.file == file)).then_some(*id)
                };
                let its: Vec<PredicateId> = self.clauses.iter().filter_map(is_its).collect();
                let is_shared = |id: &PredicateId| {
                    let it = &self.symbols.machine.database()[*id].properties;
                    it.dynamic || it.multifile
                };
                let (shared, own): (Vec<PredicateId>, Vec<PredicateId>) =
                    its.into_iter().partition(is_shared);
                own.into_iter().for_each(|id| self.wipe(id));
                self.epoch += usize::from(!shared.is_empty());
                return self.startup.push(Step::Reload { file, is_over });
            }
            Event::Goal { kind, module, words, origin, is_declaration } => {
                self.epoch += usize::from(kind == GoalKind::Directive && !is_declaration);
                return self.startup.push(Step::Goal { kind, module, words, origin });
            }
            Event::Output(text) => {
                let [write, text] = ["write", &text].map(|name| self.symbols.atom(name));
                (Atom::USER, vec![Word::Functor(write, 1), Word::Functor(text, 0)])
            }
            Event::Update(Update { action, name: (module, functor), words }) => {
                self.epoch += 1;
                let is_fact = skip_words(&words, functor.arity()) == words.len();
                let opening =
                    [(self.symbols.atom(action), 1), (Atom::NECK, 2), (functor.name(), functor.arity())];
                let opening = opening.map(|(name, arity)| Word::Functor(name, arity));
                (
                    module,
                    opening
                        .into_iter()
                        .chain(words)
                        .chain(is_fact.then_some(Word::Functor(Atom::TRUE, 0)))
                        .collect(),
                )
            }
        };
        self.startup.push(Step::Goal { kind: GoalKind::Directive, module, words, origin: Origin::default() });
    }

    /// Drops a predicate's clauses. The steps that added them become empty, so that the rest keep their numbers.
    fn wipe(&mut self, predicate: PredicateId) {
        self.clauses.remove(&predicate);
        let added =
            self.startup.iter_mut().filter(|step| matches!(step, Step::Add(its, _) if *its == predicate));
        added.for_each(|step| *step = Step::Nothing);
    }

    /// Whether a directive before the clause could see the predicate without it. A static predicate
    /// that has no clauses yet is taken not to be looked at.
    pub fn is_late(&self, id: PredicateId, position: usize) -> bool {
        let clauses = &self.clauses[&id];
        let is_dynamic = self.symbols.machine.database()[id].properties.dynamic;
        clauses[position].epoch > if is_dynamic { 0 } else { clauses[0].epoch }
    }

    pub fn name(&self, id: PredicateId) -> (Atom, Cell) {
        let predicate = &self.symbols.machine.database()[id];
        (predicate.module, predicate.functor)
    }

    pub fn is_library(&self, id: PredicateId) -> bool {
        self.symbols.machine.is_library(self.name(id).0)
    }

    /// The program's own predicates, in the order of their first mention.
    pub fn own_predicates(&self) -> Vec<PredicateId> {
        let database = self.symbols.machine.database();
        database.ids().filter(|&id| database[id].is_defined() && !self.is_library(id)).collect()
    }

    /// The predicate that a name reaches, with the clauses of the library that has it.
    pub fn resolve(&mut self, module: Atom, functor: Cell) -> Option<PredicateId> {
        let found = self.symbols.machine.resolve(module, functor).ok().flatten();
        Loader(&mut self.symbols.machine).take_events().into_iter().for_each(|event| self.absorb(event));
        found
    }

    /// Whether the predicate becomes Rust code.
    pub fn is_code(&self, id: PredicateId) -> bool {
        self.why_data(id).is_none()
    }

    /// What keeps a predicate from becoming code, in words for its author.
    pub fn why_data(&self, id: PredicateId) -> Option<&'static str> {
        let predicate = &self.symbols.machine.database()[id];
        let clauses = self.clauses.get(&id).map_or(&[][..], Vec::as_slice);
        Some(if predicate.properties.dynamic {
            "dynamic"
        } else if predicate.properties.multifile {
            "multifile"
        } else if !matches!(predicate.definition, Definition::Clauses) {
            "it has no clauses"
        } else if predicate.functor.arity() > MOST_ARGUMENTS {
            "too many arguments"
        } else if clauses.len() > MOST_FACTS && clauses.iter().all(|clause| clause.origin.tree.is_none()) {
            "a table of facts"
        } else if clauses.len() > MOST_CLAUSES {
            "too many clauses"
        } else if !clauses.is_empty() && self.is_late(id, clauses.len() - 1) {
            "a directive stands between its clauses"
        } else if !clauses.iter().all(SourceClause::is_small) {
            "a clause is too large"
        } else {
            return None;
        })
    }

    /// Each of the program's own clauses and goals, with its module and the number of its head's arguments.
    pub fn own_texts(&self) -> impl Iterator<Item = (Atom, usize, &[Word], &Origin)> {
        let own = self.clauses.iter().flat_map(|(&id, clauses)| {
            let ((module, functor), is_library) = (self.name(id), self.is_library(id));
            let written = clauses.iter().filter(move |clause| !is_library || clause.origin.place.is_some());
            written.map(move |clause| (module, functor.arity(), &*clause.words, &clause.origin))
        });
        own.chain(self.startup.iter().filter_map(|step| match step {
            Step::Goal { module, words, origin, .. } => Some((*module, 0, &**words, origin)),
            _ => None,
        }))
    }
}
