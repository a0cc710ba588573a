//! Reading the terms of a text, and expanding those that need it.

use std::path::Path;
use std::sync::Arc;

use super::{Diagnostic, Load, Loader, Loading, Origin, Place, libraries};
use crate::engine::database::FileId;
use crate::engine::image::GoalKind;
use crate::engine::machine::{Atom, Cell, Context, Stop, Term};
use crate::text::syntax::{Node, ReadOptions, Reader, Span, Tree};

/// A term that has been read, and where.
#[derive(Clone)]
pub(super) struct Item {
    pub tree: Arc<Tree>,
    /// `None` in a library.
    pub source: Option<usize>,
    /// `begin_of_file` or `end_of_file`, whose span is not in the source.
    pub is_marker: bool,
}

impl Item {
    pub fn place(&self) -> Option<Place> {
        let span = if self.is_marker { Span::new(0, 0) } else { self.tree.span(self.tree.root()) };
        self.source.map(|source| Place { source, span })
    }

    pub fn origin(&self) -> Origin {
        Origin { place: self.place(), tree: Some(self.tree.clone()) }
    }

    /// The name and arity of the term itself.
    fn principal(&self) -> (&str, usize) {
        match self.tree.node(self.tree.root()) {
            Node::Atom(name) => (name, 0),
            Node::Compound(name, args) => (name, args.len()),
            _ => ("", 0),
        }
    }
}

/// The goal of a directive.
pub(super) fn directive(term: Term<'_>) -> Option<Term<'_>> {
    term.args_of(Atom::NECK).or_else(|| term.args_of(Atom::QUERY)).map(|[goal]| goal)
}

impl<'m> Loading<'_, 'm> {
    /// The list of `Name = Variable` for a tree that has been built.
    fn variable_names(&mut self, tree: &Tree, variables: &[Term<'m>]) -> Term<'m> {
        let mut bindings = Vec::new();
        for (variable, &value) in tree.variables().iter().zip(variables).filter(|(it, _)| it.name != "_") {
            let name = self.atom(&variable.name);
            bindings.push(self.compound(Atom::EQUALS, &[name, value]));
        }
        self.list(bindings)
    }
}

impl Loader<'_> {
    pub(super) fn begin_load(&mut self, path: &Path, file: FileId, module: Atom) -> &mut Load {
        self.state().load_count += 1;
        let number = self.state().load_count;
        // A file has the style checks of the one that loads it.
        let checks =
            self.state().loads.last().map(|outer| (outer.warn_of_singletons, outer.warn_of_scattering));
        let (warn_of_singletons, warn_of_scattering) = checks.unwrap_or((true, true));
        self.state().loads.push(Load {
            number,
            file,
            is_text: false,
            path: path.into(),
            module,
            library_operators: None,
            conditions: Vec::new(),
            expanded: Default::default(),
            after_load: Vec::new(),
            previous: None,
            single_sided: Vec::new(),
            test_units: Vec::new(),
            keeps_module: false,
            warn_of_singletons,
            warn_of_scattering,
        });
        self.state().load()
    }

    /// Finishes the newest load, and gives its module. The main file's `initialization` goals are
    /// left for the caller; any other's run now.
    pub(super) fn end_load(&mut self, loaded: Result<(), Stop>, is_main: bool) -> Result<Atom, Stop> {
        let ended = loaded.and_then(|()| {
            self.close_conditions();

            self.close_single_sided();
            self.state().load().after_load.reverse();
            while let Some(waiting) = self.state().load().after_load.pop() {
                let kind = if is_main { GoalKind::Initialization } else { GoalKind::Directive };
                self.schedule(kind, waiting)?;
            }
            Ok(self.state().load().module)
        });
        self.state().loads.pop();
        ended
    }

    /// Loads each term of `text`, as part of the newest load.
    pub(super) fn load_text(&mut self, text: &str, source: Option<usize>) -> Result<(), Stop> {
        let mut reader = Reader::new(text);
        loop {
            let (start, load) = (reader.position(), self.state().load());
            let read = match (&load.library_operators, load.module) {
                (Some(operators), _) => reader.next_term(operators, &ReadOptions::default()),
                (None, module) => {
                    let watch = self.with(|m| m.watch());
                    let operators = self.0.world.operators_of(self.0.store.atoms.text(module));
                    let flags = &self.world.flags;
                    reader.next_term(
                        &operators,
                        &ReadOptions { empty_parentheses: !flags.iso, watch, ..flags.read_options() },
                    )
                }
            };
            match read {
                None => return Ok(()),
                Some(Err(_)) if self.is_skipping() => {}
                // A directive that waits for the program to start may declare what this term needs.
                Some(Err(error))
                    if matches!(error.code, "operator_expected" | "operator_clash")
                        && text.contains("op(")
                        && self.rehearse() =>
                {
                    reader = Reader::starting_at(text, start)
                }
                Some(Err(error)) => {
                    let place = source.map(|source| Place { source, span: error.span });
                    self.report(Diagnostic { hint: error.hint, ..Diagnostic::error(error.message, place) });
                }
                Some(Ok(tree)) => {
                    let item = Item { tree: Arc::new(tree), source, is_marker: false };
                    if item.principal() == ("end_of_file", 0) {
                        return Ok(());
                    }
                    self.load_item(&item)?;
                    self.tidy();
                }
            }
        }
    }

    /// Expands `begin_of_file.` or `end_of_file.`, if a clause of `term_expansion/2` names it.
    pub(super) fn expand_marker(&mut self, text: &str, source: usize) -> Result<(), Stop> {
        let module = self.state().load().module;
        if self.world.flags.iso || self.state().is_goal || !self.has_expansion_hooks(module) {
            return Ok(());
        }
        let read = Reader::new(text).next_term(&self.world.operators, &ReadOptions::default());
        let Some(Ok(tree)) = read else { return Ok(()) };
        let item = Item { tree: Arc::new(tree), source: Some(source), is_marker: true };
        let is_named = self.succeeds(|m| {
            let marker = m.build_tree(&item.tree).0;
            m.structure("$expands_marker", &[module.into(), marker])
        });
        if is_named? { self.load_item(&item) } else { Ok(()) }
    }

    fn load_item(&mut self, item: &Item) -> Result<(), Stop> {
        if self.follow_condition(item)? || self.is_skipping() {
            return Ok(());
        }
        self.warn_of_singletons(item);
        self.load_extended_libraries(item)?;
        let (module, principal) = (self.state().load().module, item.principal());
        let has_hooks =
            item.source.is_some() && (item.tree.has_quotations() || self.has_expansion_hooks(module));
        let is_single_sided = principal == ("=>", 2) && (item.source.is_none() || !self.world.flags.iso);
        let has_expanders = item.tree.has_dots()
            || item.source.is_some()
                && matches!(principal, (":-" | "-->" | "=>", 2))
                && !self.expanders_of(module).is_empty();
        if !has_hooks
            && !has_expanders
            && !is_single_sided
            && !matches!(principal, (":-" | "?-", 1) | ("-->", 2))
        {
            self.with(|m| {
                let (clause, variables) = m.build_tree(&item.tree);
                Loading(m).load_clause(clause, &variables, item);
            });
            return Ok(());
        }
        if let Some(place) = item.place().filter(|_| has_hooks) {
            self.state().line = self.state().sources[place.source].line(place.span);
        }
        // An include can start in the middle of an expansion.
        let outer = std::mem::take(&mut self.state().load().expanded);
        self.state().atom_holds += u32::from(!outer.is_empty());
        let loaded = self.expand(item, has_hooks, has_expanders).and_then(|()| self.load_expanded(item));
        self.state().atom_holds -= u32::from(!outer.is_empty());
        self.state().load().expanded = outer;

        loaded
    }

    /// Loads a library whose multifile predicate the item may declare or add to, so that it is that one.
    fn load_extended_libraries(&mut self, item: &Item) -> Result<(), Stop> {
        let (tree, root) = (&item.tree, item.tree.root());
        let module_of = |id| match tree.node(id) {
            Node::Compound(":", &[module, _]) if let Node::Atom(name) = tree.node(module) => Some(name),
            _ => None,
        };
        let named: Vec<&str> = match tree.node(root) {
            _ if item.source.is_none() => return Ok(()),
            Node::Compound(":-", [_]) => tree.ids().filter_map(module_of).collect(),
            Node::Compound(":-", &[head, _]) => Vec::from_iter(module_of(head)),
            _ => Vec::from_iter(module_of(root)),
        };
        named.into_iter().filter_map(libraries::extensible).try_for_each(|library| self.load_library(library))
    }

    fn has_expansion_hooks(&mut self, module: Atom) -> bool {
        let names = ["term_expansion", "goal_expansion"].map(|name| self.atoms.intern(name));
        let hooks = names.map(|name| [2, 4].map(|arity| Cell::functor(name, arity)));
        let mut places = self.ancestors(module).into_iter().chain([module, Atom::USER, Atom::SYSTEM]);
        places.any(|it| hooks.iter().flatten().any(|&hook| self.database.has_clauses(it, hook)))
    }

    /// The modules of the libraries that expand goals in `module`.
    pub(crate) fn expanders_of(&mut self, module: Atom) -> Vec<Atom> {
        let bases = self.ancestors(module);
        let sees = |into: &Atom| [module, Atom::USER].contains(into) || bases.contains(into);
        let seen = self.state().expanders.iter().filter(|(into, _)| sees(into));
        seen.map(|(_, library)| *library).collect()
    }

    /// Queues the terms that `item` stands for.
    fn expand(&mut self, item: &Item, has_hooks: bool, has_expanders: bool) -> Result<(), Stop> {
        fn queue<'m>(m: &mut Context<'m>, terms: Term<'m>, variables: Term<'m>) {
            for term in terms.items() {
                let named = m.compound(Atom::MINUS, &[term, variables]);
                let stored = m.store(named);
                Loading(m).state().load().expanded.push_back(stored);
            }
        }
        let module = self.state().load().module;
        if !has_hooks && !has_expanders && item.principal().1 == 1 {
            self.with(|m| {
                let (term, variables) = m.build_tree(&item.tree);
                let (terms, variables) = (m.list([term]), m.list(variables));
                queue(m, terms, variables);
            });
            return Ok(());
        }
        let expand = |machine: &mut Loader| {
            machine.once(
                |m| {
                    let ((term, variables), terms) = (m.build_tree(&item.tree), m.var());
                    let goal = match has_hooks || has_expanders {
                        true => {
                            let names = Loading(m).variable_names(&item.tree, &variables);
                            m.structure("$expand", &[module.into(), term, names, terms])
                        }
                        false => m.structure("$translate", &[term, terms]),
                    };
                    let variables = m.list(variables);
                    (goal, m.compound(Atom::MINUS, &[terms, variables]))
                },
                |m, kept| {
                    kept.args_of(Atom::MINUS)
                        .into_iter()
                        .for_each(|[terms, variables]| queue(m, terms, variables))
                },
            )
        };
        let expanded = match has_hooks {
            true => self.while_loading(|machine| {
                let outer = machine.state().expanding.replace(item.clone());
                let expanded = expand(machine);
                machine.state().expanding = outer;
                expanded
            }),
            false => expand(self),
        };
        self.check_load_goal(expanded, "cannot expand this term", item.place()).map(drop)
    }

    fn load_expanded(&mut self, item: &Item) -> Result<(), Stop> {
        while let Some(named) = self.state().load().expanded.pop_front() {
            let goal = self.with(|m| {
                let [term, variables] = m.load(&named).args_of(Atom::MINUS)?;
                let goal = directive(term).map(|goal| m.store(goal));
                let is_marker =
                    term.as_atom().is_some_and(|it| matches!(m.text(it), "begin_of_file" | "end_of_file"));
                if goal.is_none() && !is_marker {
                    Loading(m).load_clause(term, &variables.items().collect::<Vec<_>>(), item);
                }
                goal
            });
            if let Some(goal) = goal {
                self.run_directive(&goal, item)?;
            }
            self.tidy();
        }
        Ok(())
    }

    fn warn_of_singletons(&mut self, item: &Item) {
        let Some(source) = item.source.filter(|_| self.state().load().warn_of_singletons) else { return };
        if item.principal().1 == 1 && matches!(item.principal().0, ":-" | "?-") {
            return;
        }
        for variable in
            item.tree.variables().iter().filter(|it| it.occurrences == 1 && !it.name.starts_with('_'))
        {
            let (name, place) = (&variable.name, Some(Place { source, span: variable.span }));
            let warning = Diagnostic::warning(format!("singleton variable `{name}`"), place);
            self.report(warning.hint(format!("if that is meant, write `_{name}`")));
        }
    }
}
