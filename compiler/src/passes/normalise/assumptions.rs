//! Decides what a program is taken not to do.
//!
//! These are only guesses, from what its code reaches. The runtime checks each, and withdraws the code
//! that counts on one that proves false. So a wrong guess costs time, and a cautious one costs a little speed.

use std::collections::{BTreeMap, BTreeSet};

use hornc_runtime::database::{PredicateId, Word};
use hornc_runtime::image::{LASTING_CHANGES, is_quiet_attribute};
use hornc_runtime::machine::{Atom, Cell};

use super::Normaliser;
use crate::ir::effects::{ASSIGNMENTS, DEFINERS, HOOKS, UPDATES};

use crate::ir::{Goal, Op, Procedure, Program, SHARED_SIZE, Term};

/// The size from which rustc takes seconds.
const LARGE: usize = 2000;
/// Where unseen code may change a term, one that is this small is built anew, as a shared one cannot be changed.
const SHARED_SIZE_IF_OPEN: usize = 12;

/// Library predicates that lead to the built-ins in `effects`, for a program that has them only as data.
const LOADERS: &[&str] = &["consult", "reconsult", "ensure_loaded", "load_files", "use_module", "make"];
/// With one of these, a program takes goals from outside.
pub(super) const READERS: &[&str] =
    &["read", "read_term", "term_to_atom", "atom_to_term", "term_string", "consult", "break", "prolog"];
/// The other ways to come by an atom that the text does not have.
#[rustfmt::skip]
const NAME_BUILDERS: &[&str] = &[
    "atom_chars", "atom_codes", "atom_concat", "atom_string", "atomic_concat", "atomic_list_concat",
    "concat_atom", "downcase_atom", "name", "normalize_space", "read_term_from_atom", "read_from_chars",
    "read_term_from_chars", "string_to_atom", "sub_atom", "tokenize_atom", "with_output_to", "csv_read_file",
    "current_atom", "current_functor", "current_predicate", "predicate_property", "getenv", "argv",
];
const LIBRARY_ASSIGNMENTS: &[&str] = &["ht_put", "ht_put_new", "ht_update", "ht_del"];
const LIBRARY_CHANGES: &[&str] = &["add_nb_set", "distinct"];
const LIBRARY_HOOKS: &[&str] =
    &["freeze", "when", "call_cleanup", "setup_call_cleanup", "setup_call_catcher_cleanup"];

impl Normaliser<'_> {
    /// A predicate that leads to the loading of a file will be running when any name may get a new meaning,
    /// and runs seldom. So it is not compiled.
    pub(super) fn leave_loaders_to_interpreter(&mut self) {
        let mut callers = BTreeMap::<PredicateId, Vec<PredicateId>>::new();
        for id in self.loaded.own_predicates() {
            self.loaded
                .callees(id)
                .into_iter()
                .for_each(|callee| callers.entry(callee).or_default().push(id));
        }
        let is_loader = |id: &PredicateId| {
            let (name, symbols) = (self.loaded.name(*id).1.name(), &self.loaded.symbols);
            self.loaded.is_library(*id) && (name == Atom::DOT || LOADERS.contains(&symbols.text(name)))
        };
        let mut waiting: Vec<PredicateId> = callers.keys().copied().filter(is_loader).collect();
        self.reach.loads_files = !waiting.is_empty();
        let mut found = BTreeSet::new();
        while let Some(id) = waiting.pop() {
            waiting.extend(callers.get(&id).into_iter().flatten().filter(|&&caller| found.insert(caller)));
        }
        // A recursion is a program's main loop, which is worth the risk of being withdrawn.
        let is_recursive = |id: &PredicateId| {
            let (mut seen, mut waiting) = (BTreeSet::new(), vec![*id]);
            while let Some(callee) = waiting.pop().filter(|_| !seen.contains(id)) {
                waiting.extend(
                    callers.get(&callee).into_iter().flatten().filter(|&&caller| seen.insert(caller)),
                );
            }
            seen.contains(id)
        };
        found
            .into_iter()
            .filter(|id| !is_recursive(id))
            .for_each(|id| self.leave_as_data(id, "it leads to the loading of a file"));
    }

    /// Whether the text has a way to name any predicate.
    pub(super) fn may_name_anything(&self) -> bool {
        // `format(atom(Name), ...)`, whatever its module.
        let is_format = |pair: &[Word]| matches!(pair, [Word::Functor(name, 3), Word::Functor(Atom::ATOM, 1)] if self.loaded.symbols.text(*name) == "format");
        self.mentions(&[NAME_BUILDERS, READERS, LOADERS].concat())
            || self.loaded.own_texts().any(|(_, _, words, _)| words.windows(2).any(is_format))
    }

    pub(super) fn mentions_hooks(&self) -> bool {
        *self.mentions_hooks.get_or_init(|| self.mentions(&[HOOKS, LIBRARY_HOOKS].concat()))
    }

    /// Whether the program's own text has one of these names.
    pub(super) fn mentions(&self, names: &[&str]) -> bool {
        let is_one = |word: &Word| matches!(word, Word::Functor(name, _) if names.contains(&self.loaded.symbols.text(*name)));
        self.loaded.own_texts().any(|(_, _, words, _)| words.iter().any(is_one))
    }

    /// Whether the program reaches one of these built-ins, or has their names or those `leading` to them.
    fn may_call(&self, builtins: &[&str], leading: &[&str]) -> bool {
        let symbols = &self.loaded.symbols;
        let is_one = |functor: Cell| builtins.contains(&symbols.text(functor.name()));
        let is_call = |goal: &Goal| match (goal.op, &*goal.args) {
            (op, [_, Term::Atom(module), _])
                if op.name() == "put_attr" && is_quiet_attribute(symbols.text(*module)) =>
            {
                false
            }
            (Op::Link(_, functor), _) => is_one(functor),
            (op, _) => builtins.contains(&op.name()),
        };
        self.procedures.iter().flat_map(Procedure::goals).any(is_call)
            || self.reach.reached.iter().any(|&id| is_one(self.loaded.name(id).1))
            || self.mentions(&[builtins, leading].concat())
    }

    /// `is_open` is for a program that takes goals from outside.
    pub(super) fn into_program(mut self, is_open: bool) -> Program {
        let is_reached = |names: &[&str]| {
            self.reach
                .reached
                .iter()
                .any(|&id| names.contains(&self.loaded.symbols.text(self.loaded.name(id).1.name())))
        };
        let has_open_goal = self.reach.has_own_open_goal;
        let loads_files =
            self.reach.loads_files || is_reached(&["$load"]) || has_open_goal && self.mentions(LOADERS);
        let is_in_data = |names: &[&str]| {
            has_open_goal && self.reach.data.keys().any(|it| names.contains(&self.loaded.symbols.text(*it)))
        };
        // A goal whose name is put together may be anything.
        let may_do_anything = loads_files || has_open_goal && self.may_name_anything;
        let redefines =
            self.reach.redefines || may_do_anything || is_in_data(UPDATES) || is_in_data(DEFINERS);
        let calls_unseen_code = has_open_goal || loads_files;
        let changes_last = self.may_call(LASTING_CHANGES, LIBRARY_CHANGES);
        let assigns = changes_last || self.may_call(ASSIGNMENTS, LIBRARY_ASSIGNMENTS);
        // Withdrawing code cannot bring back a choice point that was never pushed, so this guess is the cautious one.
        let keeps_changes = changes_last || may_do_anything;
        let has_hooks = is_open || calls_unseen_code || self.may_call(HOOKS, LIBRARY_HOOKS);
        for clause in self.procedures.iter_mut().flat_map(|it| &mut it.clauses).filter(|_| !has_hooks) {
            clause.body =
                std::mem::take(&mut clause.body).into_iter().flat_map(|it| it.simplified(false)).collect();
        }
        Program {
            is_large: self.procedures.iter().map(Procedure::size).sum::<usize>() > LARGE,
            is_frugal: false,
            procedures: self.procedures,
            roots: self.roots,
            assigns,
            keeps_changes,
            has_hooks,
            loads_files,
            redefines,
            shared_size: match (assigns, calls_unseen_code) {
                (true, _) => usize::MAX,
                (false, true) => SHARED_SIZE_IF_OPEN,
                (false, false) => SHARED_SIZE,
            },
            optimisations: self.optimisations,
        }
    }
}
