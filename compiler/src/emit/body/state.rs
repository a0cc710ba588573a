//! What the emitter knows as it goes through a function.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use crate::ir::{Term, Var};
use crate::passes::analyse::{Facts, Kind};

/// What holds at one point of a function. Each branch has a copy.
#[derive(Clone)]
pub struct State {
    pub procedure: usize,
    pub clause: usize,
    /// The local of each variable that has been set.
    pub values: BTreeMap<Var, Ident>,
    /// A mark that has no local, because it is still the newest choice point wherever it is used.
    pub implicit_mark: Option<Var>,
    pub facts: Facts,
    /// Locals that are dereferenced and not variables.
    pub resolved: BTreeSet<Ident>,
    /// Those of them that are sure to be small integers or floats.
    pub kinds: BTreeMap<Ident, Kind>,
    /// Locals that are declared `mut`.
    pub mutable: BTreeSet<Ident>,
    /// Locals whose value is still in this register of the machine.
    pub registers: BTreeMap<Ident, usize>,
    /// The statement that fails.
    pub fail: TokenStream,
    /// Whether the clause has alternatives and has not pushed its choice point.
    pub is_tentative: bool,
    /// Whether its choice point is still there from the clause before.
    pub has_choice: bool,
    /// How many places in the clause so far may bind a variable.
    pub bindings: usize,
    /// Whether a binding may have woken goals, or a cut released a cleanup, since the last check.
    pub may_wake: bool,
    pub may_clean_up: bool,
    /// Whether a built-in has run, after which no choice point may be pushed.
    pub may_spill: bool,
    /// Cells taken since the fuel was burnt.
    pub heap: usize,
    pub stack: usize,
    /// The function of the continuation `k`, if this function pushed it.
    pub continuation: Option<Ident>,
    /// The procedures whose code this is inside, outermost first.
    pub inside: Vec<usize>,
}

impl State {
    /// At the start of a Rust function.
    pub fn new(procedure: usize, facts: Facts) -> State {
        State {
            procedure,
            clause: 0,
            values: BTreeMap::new(),
            implicit_mark: None,
            facts,
            resolved: BTreeSet::new(),
            kinds: BTreeMap::new(),
            registers: BTreeMap::new(),
            fail: quote!(return m.fail(h);),
            is_tentative: false,
            has_choice: false,
            bindings: 0,
            mutable: BTreeSet::new(),
            may_wake: false,
            may_clean_up: false,
            may_spill: false,
            heap: 0,
            stack: 0,
            continuation: None,
            inside: vec![procedure],
        }
    }

    pub fn kind(&self, local: &Ident) -> Kind {
        self.kinds.get(local).copied().unwrap_or(Kind::Any)
    }

    /// The kind that a term is sure to have.
    pub fn kind_of(&self, term: &Term) -> Kind {
        match term {
            Term::Var(var) => self.values.get(var).map_or(Kind::Any, |local| self.kind(local)),
            Term::Number(cell) => Kind::of(*cell),
            _ => Kind::Any,
        }
    }

    pub fn learn_kind(&mut self, local: &Ident, kind: Kind) {
        if kind != Kind::Any && self.kinds.insert(local.clone(), kind).is_none() {
            self.resolved.insert(local.clone());
            // The register may hold only a reference to the number.
            self.registers.remove(local);
        }
    }
}
