//! The program's image: its clauses as data, its links and constants, and its startup.

use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};
use std::ops::Range;

use hornc_runtime::builtins::Builtin;
use hornc_runtime::database::{Definition, PredicateId, Properties};
use hornc_runtime::image::{CompiledPredicate, Kind, Link, Signature, Startup, Writer};
use hornc_runtime::machine::{Atom, Cell};
use proc_macro2::{Ident, Literal};

use super::names::Numbered;
use super::{Emitter, Part, number};
use crate::ir::{Goal, Mode, Op, Term, Var};
use crate::passes::determinism::Recursion;
use crate::passes::load::Step;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Target {
    Named(Atom, Cell),
    /// A predicate that is not known, and its caller.
    Unknown(Atom, Cell, Option<Cell>),
    /// A compiled procedure, for the interpreter to call.
    Variant(usize),
    /// A procedure's clauses from this one on, and whether the caller is compiled.
    Clauses(usize, usize, bool),
    /// A procedure's clause from a goal on, with the variables that are live there.
    Rest(usize, usize, usize, Vec<Var>),
}

#[derive(Default)]
pub struct Builder {
    writer: Writer,
    links: HashMap<Target, usize>,
    /// Links whose entry in the writer is not yet filled in.
    unwritten: VecDeque<(usize, Target)>,
    /// Where each clause of a procedure starts, and where the last ends.
    written: BTreeMap<usize, Vec<usize>>,
    constants: HashMap<Term, usize>,
    /// A built-in has a number for each caller, so that its errors can name that at no cost to a call.
    builtins: HashMap<(&'static str, usize, Option<Cell>), usize>,
    /// The names of the program's own predicates.
    own: HashSet<Cell>,
    entries: Vec<Ident>,
}

fn outputs(modes: impl IntoIterator<Item = Mode>) -> u64 {
    modes.into_iter().enumerate().filter(|(_, mode)| *mode == Mode::Out).map(|(at, _)| 1 << at).sum()
}

impl Emitter<'_> {
    fn link(&mut self, target: Target) -> usize {
        let caller = match target {
            Target::Unknown(_, _, caller) => caller,
            Target::Clauses(procedure, ..) | Target::Rest(procedure, ..) => self.own_name(procedure),
            Target::Named(..) | Target::Variant(_) => None,
        };
        let image = &mut self.image;
        *image.links.entry(target.clone()).or_insert_with(|| {
            image.writer.links.push(Link::Named { module: Atom::SYSTEM, functor: Cell::NIL });
            image.writer.link_callers.push(caller);
            image.unwritten.push_back((image.writer.links.len() - 1, target));
            image.writer.links.len() - 1
        })
    }

    /// For compiled code's call of something that is not compiled.
    pub(super) fn call_link(&mut self, op: Op) -> Ident {
        let (target, (name, arity)) = match op {
            Op::Call(callee) => (Target::Clauses(callee, 0, true), self.procedure(callee).source.clone()),
            Op::Link(module, functor) => {
                let target = match self.loaded.resolve(module, functor) {
                    Some(_) => Target::Named(module, functor),
                    None => Target::Unknown(module, functor, self.own_name(self.current.0)),
                };
                (target, (self.loaded.symbols.text(functor.name()).to_owned(), functor.arity()))
            }
            _ => unreachable!("only calls end a piece"),
        };
        let link = self.link(target);
        self.names.numbered(Numbered::Link, link, &name, arity)
    }

    /// The predicate that a procedure comes from, unless that is a library's.
    pub(super) fn own_name(&mut self, procedure: usize) -> Option<Cell> {
        let (name, arity) = &self.procedure(procedure).source;
        Some(Cell::functor(self.loaded.symbols.atom(name), *arity)).filter(|it| self.image.own.contains(it))
    }

    pub(super) fn restart_link(&mut self, procedure: usize, clause: usize) -> Literal {
        number(self.link(Target::Clauses(procedure, clause, true)))
    }

    pub(super) fn rest_link(
        &mut self,
        procedure: usize,
        clause: usize,
        position: usize,
        live: &[Var],
    ) -> Literal {
        number(self.link(Target::Rest(procedure, clause, position, live.to_vec())))
    }

    pub(super) fn builtin(&mut self, builtin: &'static Builtin) -> Ident {
        let caller = self.own_name(self.current.0);
        let Builder { builtins, writer, .. } = &mut self.image;
        let place = *builtins.entry((builtin.name, builtin.arity, caller)).or_insert_with(|| {
            writer.builtins.push((builtin.name, builtin.arity));
            writer.builtin_callers.push(caller);
            writer.builtins.len() - 1
        });
        self.names.numbered(Numbered::Builtin, place, builtin.name, builtin.arity)
    }

    pub(super) fn constant(&mut self, term: &Term) -> Literal {
        if !self.image.constants.contains_key(term) {
            let extent = self.write_terms([term]);
            self.image.constants.insert(term.clone(), self.image.writer.constants.len());
            self.image.writer.constants.push(extent);
        }
        number(self.image.constants[term])
    }

    fn write_terms<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) -> Range<usize> {
        let mut words = Vec::new();
        terms.into_iter().for_each(|term| term.write(&mut words));
        self.image.writer.clause(words.into_iter())
    }

    fn entry(&mut self, procedure: usize) -> usize {
        let label = self.label((procedure, Part::Entry));
        self.image.entries.push(label);
        self.image.entries.len() - 1
    }

    /// A goal as the interpreter takes it in a trusted clause.
    fn goal_term(&mut self, goal: &Goal) -> Term {
        let first = match goal.op {
            Op::Call(callee) | Op::Apply(callee) => {
                // These have no compiled entry, unless some other call needs one.
                let is_interpreted = self.is_sole_branch(callee)
                    || self.program.binaries[callee].is_interpreted
                    || goal.op == Op::Apply(callee)
                        && self.program.functions[callee].is_some_and(|it| it.recursion == Recursion::None);
                let target =
                    if is_interpreted { Target::Clauses(callee, 0, false) } else { Target::Variant(callee) };
                Term::Number(Cell::int(self.link(target) as i64))
            }
            Op::Link(module, functor) => {
                Term::Number(Cell::int(self.link(Target::Named(module, functor)) as i64))
            }
            Op::Mark => Term::NIL,
            Op::Cut => Term::Atom(Atom::CUT),
            Op::Store => return Term::new(Atom::EQUALS, goal.args.clone()),
            Op::Builtin(builtin) if !builtin.meta.is_empty() => {
                let functor = Cell::functor(self.loaded.symbols.atom(builtin.name), builtin.arity);
                Term::Number(Cell::int(self.link(Target::Named(Atom::SYSTEM, functor)) as i64))
            }
            op => return self.loaded.symbols.term(op.name(), goal.args.clone()),
        };
        Term::new(Atom::LINK, [first].into_iter().chain(goal.args.iter().cloned()))
    }

    fn write_clause(&mut self, head: &[Term], body: &[Goal]) -> Range<usize> {
        use hornc_runtime::database::Word;
        let mut words = Vec::new();
        head.iter().for_each(|term| term.write(&mut words));
        for (position, goal) in body.iter().enumerate() {
            words.extend((position + 1 < body.len()).then_some(Word::Functor(Atom::COMMA, 2)));
            self.goal_term(goal).write(&mut words);
        }
        self.image.writer.clause(words.into_iter())
    }

    pub(super) fn write_linked_clauses(&mut self) {
        while let Some((link, target)) = self.image.unwritten.pop_front() {
            self.image.writer.links[link] = match target {
                Target::Named(module, functor) | Target::Unknown(module, functor, _) => {
                    Link::Named { module, functor }
                }
                Target::Variant(number) => {
                    let (modes, kinds) = (&self.procedure(number).modes, &self.program.types.takes[number]);
                    let is_typed = kinds.iter().any(|kind| *kind != Kind::Any);
                    Link::Variant {
                        arity: modes.len(),
                        outputs: outputs(modes.iter().copied()),
                        entry: self.entry(number),
                        signature: Signature::new(kinds),
                        otherwise: if is_typed { self.link(Target::Clauses(number, 0, false)) } else { link },
                    }
                }
                Target::Clauses(number, first, is_for_compiled) => {
                    let procedure = self.procedure(number);
                    if !self.image.written.contains_key(&number) {
                        let start = self.image.writer.position();
                        let ends = procedure
                            .clauses
                            .iter()
                            .map(|clause| self.write_clause(&clause.head, &clause.body).end);
                        let bounds = [start].into_iter().chain(ends).collect();
                        self.image.written.insert(number, bounds);
                    }
                    let (bounds, modes) = (&self.image.written[&number], procedure.modes.iter().copied());
                    let outputs = if is_for_compiled { outputs(modes) } else { 0 };
                    Link::Clauses {
                        arity: procedure.modes.len(),
                        outputs,
                        clauses: bounds[first]..bounds[bounds.len() - 1],
                    }
                }
                Target::Rest(number, position, from, live) => {
                    let procedure = self.procedure(number);
                    let clause = &procedure.clauses[position];
                    let results = procedure.results(&clause.head);
                    let head: Vec<Term> =
                        results.iter().copied().cloned().chain(live.into_iter().map(Term::Var)).collect();
                    let outputs = outputs(results.iter().map(|_| Mode::Out));
                    Link::Clauses {
                        arity: head.len(),
                        outputs,
                        clauses: self.write_clause(&head, &clause.body[from..]),
                    }
                }
            };
        }
    }

    fn describe(
        &mut self,
        id: PredicateId,
        entry: Option<usize>,
    ) -> CompiledPredicate<Range<usize>, Vec<u8>> {
        let (loaded, writer) = (&*self.loaded, &mut self.image.writer);
        let predicate = &loaded.symbols.machine.database()[id];
        let is_private = loaded.is_library(id) && !predicate.properties.multifile;
        let all = loaded.clauses.get(&id).into_iter().flatten().enumerate();
        let early = all.filter(|(position, _)| !is_private && !loaded.is_late(id, *position));
        let (clauses, indexes) = writer.clauses(predicate.functor.arity(), early.map(|(_, it)| &*it.words));
        let import =
            if let Definition::Import(from) = predicate.definition { Some(loaded.name(from)) } else { None };
        let (module, functor, properties) =
            (predicate.module, predicate.functor, predicate.properties.clone());
        CompiledPredicate { module, functor, properties, import, entry, clauses, indexes }
    }

    /// Every predicate of the program's own, and those of the libraries that are compiled or added to.
    pub(super) fn describe_predicates(&mut self) {
        self.image.own = self.loaded.own_predicates().into_iter().map(|id| self.loaded.name(id).1).collect();
        let mut entries = BTreeMap::new();
        for root in &self.program.program.roots {
            entries.insert((root.module, root.functor.0), self.entry(root.procedure));
        }
        for id in self.loaded.symbols.machine.database().ids() {
            let (module, functor) = self.loaded.name(id);
            let entry = entries.remove(&(module, functor.0));
            let is_own = match self.loaded.is_library(id) {
                true => self
                    .loaded
                    .clauses
                    .get(&id)
                    .is_some_and(|all| all.iter().any(|clause| clause.origin.place.is_some())),
                false => !matches!(self.loaded.symbols.machine.database()[id].definition, Definition::None),
            };
            if is_own || entry.is_some() {
                let described = self.describe(id, entry);
                self.image.writer.predicates.push(described);
            }
        }
        for ((module, functor), entry) in entries {
            let (functor, properties) = (Cell(functor), Properties::default());
            let lifted = CompiledPredicate {
                module,
                functor,
                properties,
                import: None,
                entry: Some(entry),
                clauses: 0..0,
                indexes: Vec::new(),
            };
            self.image.writer.predicates.push(lifted);
        }
    }

    /// The labels of the entries, and the image.
    pub(super) fn finish_image(&mut self) -> (Vec<Ident>, Vec<u8>) {
        let (Builder { mut writer, entries, .. }, loaded) = (std::mem::take(&mut self.image), &*self.loaded);
        for step in &loaded.startup {
            let step = match step {
                Step::Add(id, position) => {
                    let (module, functor) = loaded.name(*id);
                    Startup::Add {
                        module,
                        functor,
                        clauses: writer.clause(loaded.clauses[id][*position].words.iter().cloned()),
                    }
                }
                Step::Goal { kind, module, words, origin } => {
                    // Only the file's name, so that the output is the same wherever the source lies.
                    let (file, line) = origin.place.map_or_else(Default::default, |place| {
                        let source = &loaded.report.sources[place.source];
                        let name = source.path.file_name().unwrap_or_default().to_string_lossy().into_owned();
                        (name, source.line(place.span))
                    });
                    Startup::Goal {
                        kind: *kind,
                        module: *module,
                        goal: writer.clause(words.iter().cloned()),
                        file,
                        line,
                    }
                }
            };
            writer.startup.push(step);
        }
        (entries, writer.finish(&loaded.symbols.machine, self.is_iso))
    }
}
