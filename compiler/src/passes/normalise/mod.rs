//! Resolves each goal, specialises calls on known closures, and lifts control constructs.
//!
//! Before: `p(X) :- ( a(X), ! ; b(X) ), maplist(q, X).`
//! After:  `p(X) :- mark(M), p_or1(X, M), map_q(X).  p_or1(X, M) :- a(X), cut(M).  p_or1(X, _) :- b(X).`
//!
//! From here on a body is a flat list of goals, a cut names its choice point, and the program has
//! only the procedures that its roots reach.

mod arguments;
mod assumptions;
mod budget;
mod closures;
mod determinate;
mod expand;
mod filters;
mod inline;
mod integer_goals;
mod integers;
mod lift;
mod patterns;
mod resolve;
mod roots;
mod unfold;
mod wide;

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};

use hornc_runtime::database::PredicateId;
use hornc_runtime::machine::Atom;

use crate::ir::{Mode, Procedure, Program, Root, Term, Vars};
use crate::options::{Optimisation, Optimisations, Options};
use crate::passes::load::Loaded;
use closures::Shapes;

struct Normaliser<'a> {
    loaded: &'a mut Loaded,
    procedures: Vec<Procedure>,

    roots: Vec<Root>,
    by_source: HashMap<(PredicateId, Shapes), usize>,
    /// Procedures to fill in, each with the number of specialisations that led to it.
    waiting: VecDeque<(usize, PredicateId, Shapes, usize)>,
    /// The procedure being filled in, and that number for it.
    current: (usize, usize),
    is_code: BTreeMap<PredicateId, bool>,
    closure_arguments: BTreeMap<PredicateId, Vec<usize>>,
    /// Variables that occur only in a lambda, and so are unbound whenever it is called.
    lambda_locals: Vars,
    asserted: BTreeSet<(Atom, usize)>,
    /// Whether its text suggests that it may give any name a new meaning.
    may_name_anything: bool,
    /// Whether it names a way to have a goal woken, once that has been asked.
    mentions_hooks: OnceCell<bool>,

    /// How many more variables unfolding may add to the clause being expanded.
    unfolding_budget: usize,
    reach: roots::Reach,
    optimisations: Optimisations,
}

pub fn normalise(loaded: &mut Loaded, options: &Options) -> Program {
    let mut program = flatten(loaded, options);
    integers::specialise(&mut program, &mut loaded.symbols);
    let copies = |optimisation| !program.is_frugal && program.optimisations.has(optimisation);
    let [inlines, has_patterns, has_filters] =
        [Optimisation::Inlining, Optimisation::Patterns, Optimisation::Filters].map(copies);
    if inlines {
        inline::inline(&mut program, &mut loaded.symbols);
    }
    if has_patterns {
        patterns::specialise(&mut program, &mut loaded.symbols);
    }
    if has_filters {
        filters::move_into_searches(&mut program, &mut loaded.symbols);
    }
    wide::mark(&mut program, &loaded.symbols);
    program
}

/// The program as flat clauses, before any is rewritten.
pub fn flatten(loaded: &mut Loaded, options: &Options) -> Program {
    let (asserted, optimisations) = (loaded.asserted(), Optimisations::without(&options.without));
    let mut normaliser = Normaliser {
        loaded,
        procedures: Vec::new(),

        roots: Vec::new(),
        by_source: HashMap::new(),
        waiting: VecDeque::new(),
        current: (0, 0),
        is_code: BTreeMap::new(),
        closure_arguments: BTreeMap::new(),
        lambda_locals: Vars::new(),
        asserted,
        may_name_anything: false,
        mentions_hooks: OnceCell::new(),
        unfolding_budget: 0,
        reach: roots::Reach::default(),
        optimisations,
    };
    normaliser.may_name_anything = normaliser.may_name_anything();
    normaliser.leave_loaders_to_interpreter();
    let is_frugal = normaliser.spend_budget(options.profile.as_ref());
    let is_open = normaliser.reach_from_roots(options);
    Program { is_frugal, ..normaliser.into_program(is_open) }
}

impl Normaliser<'_> {
    fn is_code(&mut self, id: PredicateId) -> bool {
        *self.is_code.entry(id).or_insert_with(|| self.loaded.is_code(id))
    }

    fn leave_as_data(&mut self, id: PredicateId, why: &'static str) {
        self.is_code.insert(id, false);
        self.loaded.left_as_data.insert(id, why);
    }

    /// A predicate's clauses as head arguments and body, with new variables.
    fn source_clauses(&mut self, id: PredicateId) -> Vec<(Vec<Term>, Term)> {
        let (arity, Loaded { clauses, symbols, .. }) = (self.loaded.name(id).1.arity(), &mut *self.loaded);
        clauses.get(&id).into_iter().flatten().map(|clause| clause.terms(arity, symbols)).collect()
    }

    fn new_procedure(
        &mut self,
        module: Atom,
        source: (String, usize),
        role: String,
        arity: usize,
        is_branch: bool,
    ) -> usize {
        self.procedures.push(Procedure {
            source,
            module,
            role,
            modes: vec![Mode::In; arity],
            clauses: Vec::new(),
            is_branch,
            merged: BTreeSet::new(),
        });

        self.procedures.len() - 1
    }

    /// The procedure for a predicate that is code, with some of its arguments fixed to `shapes`.
    fn procedure(&mut self, id: PredicateId, shapes: Shapes) -> usize {
        let key = (id, shapes);
        if let Some(&known) = self.by_source.get(&key) {
            return known;
        }
        let ((module, functor), shapes) = (self.loaded.name(id), &key.1);
        let source = (self.loaded.symbols.text(functor.name()).to_owned(), functor.arity());
        let arity =
            functor.arity() - shapes.len() + shapes.iter().map(|shape| shape.parameters).sum::<usize>();
        let procedure = self.new_procedure(module, source, self.role(shapes), arity, false);
        let depth = if shapes.is_empty() { 0 } else { self.current.1 + 1 };
        self.waiting.push_back((procedure, id, shapes.clone(), depth));
        self.by_source.insert(key, procedure);
        procedure
    }

    fn fill_waiting(&mut self) {
        while let Some((procedure, id, shapes, depth)) = self.waiting.pop_front() {
            let (module, first) = (self.loaded.name(id).0, self.procedures.len());
            for (position, (head, body)) in self.source_clauses(id).into_iter().enumerate() {
                self.current = (procedure, depth);
                self.unfolding_budget = 60;
                self.mark_lambda_locals(&head, &body);
                let (head, body) = self.specialise(head, body, module, &shapes);
                let mut clause = self.lift_clause(head, &body, module);
                clause.place = self.loaded.clauses[&id][position].origin.place;
                self.procedures[procedure].clauses.push(clause);
            }
            for made in [procedure].into_iter().chain(first..self.procedures.len()) {
                self.note_data(made);
                if self.procedures[made].is_branch {
                    self.procedures[made].merged = self.procedures[procedure].merged.clone();
                }
            }
            self.note_module(module);
        }
    }
}
