//! Which predicates get a compiled general entry, for meta-calls, the interpreter and Rust.
//!
//! This decides speed and build time, never meaning: the program keeps all of its clauses, and a
//! predicate with no such entry is interpreted when it is called by name.

use std::collections::{BTreeMap, BTreeSet};

use hornc_runtime::database::{PredicateId, Word};
use hornc_runtime::image::GoalKind;
use hornc_runtime::machine::{Atom, Cell};

use super::assumptions::READERS;
use super::{Normaliser, Shapes};
use crate::ir::{Op, Root, Term};
use crate::options::Options;
use crate::passes::load::Step;
use crate::passes::load::calls::{Calls, extra_arguments};

#[derive(Default)]
pub(super) struct Reach {
    pub reached: BTreeSet<PredicateId>,
    /// Interpreted predicates whose clauses have not been looked through.
    unread: Vec<PredicateId>,
    /// Each name that is used as data, with the fewest arguments that it has there.
    pub data: BTreeMap<Atom, usize>,
    modules: BTreeSet<Atom>,
    /// Whether a goal is known only at run time.
    has_open_goal: bool,
    /// Whether the program's own text has one. A library's comes from there.
    pub has_own_open_goal: bool,
    /// Whether compiled code may change what a compiled call means, and whether the program loads files.
    pub redefines: bool,
    pub loads_files: bool,
    /// How deep the search for closure arguments is.
    pub searches: usize,
}

impl Reach {
    fn note(&mut self, name: Atom, arity: usize) {
        let fewest = self.data.entry(name).or_insert(arity);
        *fewest = arity.min(*fewest);
    }

    fn note_words(&mut self, words: &[Word]) {
        words.iter().for_each(|word| {
            if let Word::Functor(name, arity) = word {
                self.note(*name, *arity)
            }
        });
    }
}

impl Normaliser<'_> {
    /// Notes that a predicate is called by name.
    pub(super) fn reach(&mut self, id: PredicateId) {
        if !self.reach.reached.insert(id) {
            return;
        }
        if self.is_code(id) {
            let ((module, functor), procedure) = (self.loaded.name(id), self.procedure(id, Shapes::new()));
            self.roots.push(Root { module, functor, procedure });
        } else {
            self.reach.unread.push(id);
        }
    }

    fn reach_calls(&mut self, calls: Calls, caller: Atom) {
        self.reach.has_open_goal |= calls.has_open_goal;
        self.reach.has_own_open_goal |= calls.has_open_goal && !self.loaded.symbols.is_library(caller);
        calls.known.into_iter().for_each(|id| self.reach(id));
    }

    /// Notes what a meta-predicate will call, given an argument and its character in the declaration.
    pub(super) fn reach_goal(&mut self, goal: &Term, kind: char, caller: Atom) {
        let mut words = Vec::new();
        goal.write(&mut words);
        // It may be a rule that is being asserted.
        let has_open_goal = kind == ':' && words.contains(&Word::Functor(Atom::NECK, 2));
        let calls = match extra_arguments(kind) {
            Some(extra) => self.loaded.calls(Atom::USER, &words, 0, extra),
            None => Calls { has_open_goal, ..Calls::default() },
        };
        self.reach_calls(calls, caller);
        // A variable may hold such a rule too, but too seldom to be worth an entry for every predicate.
        let is_whole = matches!(*words, [Word::Var(_)] | [Word::Functor(Atom::COLON, 2), _, Word::Var(_)]);
        self.reach.has_own_open_goal |= kind == ':' && is_whole && !self.loaded.symbols.is_library(caller);
    }

    pub(super) fn note_data(&mut self, procedure: usize) {
        for clause in &self.procedures[procedure].clauses {
            let goals = clause.body.iter().filter(|goal| !matches!(goal.op, Op::Is | Op::Compare(_)));
            for term in clause.head.iter().chain(goals.flat_map(|goal| &goal.args)) {
                term.walk(&mut |term| {
                    term.callable().into_iter().for_each(|(name, args)| self.reach.note(name, args.len()))
                });
            }
        }
    }

    /// The runtime calls a module's hook for attributed variables by name.
    pub(super) fn note_module(&mut self, module: Atom) {
        if self.reach.modules.insert(module) {
            let hook = Cell::functor(self.loaded.symbols.atom("attr_unify_hook"), 2);
            self.loaded.resolve(module, hook).into_iter().for_each(|id| self.reach(id));
        }
    }

    fn follow(&mut self) {
        loop {
            self.fill_waiting();
            let Some(id) = self.reach.unread.pop() else { return };
            let (module, functor) = self.loaded.name(id);
            for position in 0..self.loaded.clauses.get(&id).map_or(0, Vec::len) {
                let clause = &self.loaded.clauses[&id][position];
                self.reach.note_words(&clause.words);
                if clause.origin.tree.is_some() {
                    let words = clause.words.clone();
                    let calls = self.loaded.calls(module, &words, functor.arity(), 0);
                    self.reach_calls(calls, module);
                }
            }
        }
    }

    /// Tells whether the program takes goals from outside.
    pub(super) fn reach_from_roots(&mut self, options: &Options) -> bool {
        let (own, mut has_main_goal) = (self.loaded.own_predicates(), false);
        for position in 0..self.loaded.startup.len() {
            if let Step::Goal { kind, module, words, .. } = &self.loaded.startup[position] {
                has_main_goal |= *kind != GoalKind::Directive;
                let (module, words) = (*module, words.clone());
                self.reach.note_words(&words);
                let calls = self.loaded.calls(module, &words, 0, 0);
                self.reach_calls(calls, module);
            }
        }
        own.iter().for_each(|&id| self.note_module(self.loaded.name(id).0));
        self.follow();
        // With no goal of its own, it is called from the toplevel or from Rust.
        let is_open = options.library || !has_main_goal || self.reach.has_open_goal && self.mentions(READERS);
        loop {
            let is_named = |id: &PredicateId| {
                let functor = self.loaded.name(*id).1;
                is_open
                    || self.reach.has_open_goal
                        && self
                            .reach
                            .data
                            .get(&functor.name())
                            .is_some_and(|&fewest| fewest <= functor.arity())
            };
            let mut waiting = own.iter().copied().filter(|id| !self.reach.reached.contains(id));
            let mut next: Vec<PredicateId> = waiting.clone().filter(is_named).collect();
            if next.is_empty() && self.reach.has_open_goal {
                // One that nothing calls is there to be called by a name that is put together.
                let used: BTreeSet<PredicateId> = self.by_source.keys().map(|(id, _)| *id).collect();
                next.extend(waiting.by_ref().filter(|id| !used.contains(id)));
            }
            if next.is_empty() {
                return is_open;
            }
            next.into_iter().for_each(|id| self.reach(id));
            self.follow();
        }
    }
}
