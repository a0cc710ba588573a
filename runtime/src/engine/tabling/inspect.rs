//! Looking at tables and abolishing them, for built-ins. A table is known by an integer.

use super::table::State;
use super::{TableId, Tables};
use crate::engine::database::clause::functor_word;
use crate::engine::machine::{Atom, Cell, Context, Outcome, Term};

impl<'m> Context<'m> {
    fn tables(&mut self) -> &mut Tables {
        self.machine.take_in_changes();
        self.machine.tabling()
    }

    fn table_named(&mut self, table: Term<'m>) -> Option<TableId> {
        Some(TableId(table.as_int()? as u64)).filter(|&id| self.tables().is_current(id))
    }

    fn table_list(&mut self, mut ids: Vec<TableId>) -> Term<'m> {
        // The serial number is the upper part, so this is the order in which they were made.
        ids.sort_unstable();
        ids.dedup();
        ids.retain(|&id| self.tables().is_current(id));
        let ids: Vec<Term<'m>> = ids.into_iter().map(|id| self.term(id.cell())).collect();
        self.list(ids)
    }

    /// The tables of the calls in `module` whose goals have this functor. `None` stands for any.
    pub(crate) fn tables_of(&mut self, module: Option<Atom>, functor: Option<Cell>) -> Term<'m> {
        let wanted = [module.map(Cell::atom), functor.map(functor_word)];
        let fits =
            |call: &[Cell]| call.iter().zip(wanted).all(|(word, wanted)| wanted.is_none_or(|it| it == *word));
        let found = self.tables().by_call.iter().filter(|(call, _)| fits(call)).map(|(_, id)| *id).collect();
        self.table_list(found)
    }

    /// The table of a variant of `goal`, which is a call of a tabled predicate's own clauses.
    pub(crate) fn find_table(&mut self, module: Atom, goal: Term<'m>) -> Outcome<'m, Option<Term<'m>>> {
        let (mut call, mut blobs) = self.pack_for_table([module.into(), goal], goal, &mut Vec::new())?;
        let tables = self.tables();
        tables.call_blobs.intern(&mut call, &mut blobs);
        Ok(tables.by_call.get(&*call).copied().map(|id| self.term(id.cell())))
    }

    /// A copy of a table's call, under the name that the program knows.
    pub(super) fn table_goal(&mut self, id: TableId) -> Option<(Atom, Term<'m>)> {
        let (call, module, goal) = (self.tables().get(id)?.call.clone(), self.var(), self.var());
        // SAFETY: `pack` made the words, and the table owns their blobs.
        unsafe { self.unify_code(&call, [module, goal]) };
        Some((module.as_atom()?, self.as_written(goal)))
    }

    /// A table's module, a copy of its call, and the template `ret(Variables...)` for its answers.
    pub(crate) fn table_call(&mut self, table: Term<'m>) -> Option<[Term<'m>; 3]> {
        let id = self.table_named(table)?;
        let ((module, goal), mut variables) = (self.table_goal(id)?, Vec::new());
        self.pack([goal], Some(&mut variables), |_, _, _| ()).ok()?;
        let outputs = self.tables().slots[id.slot()].outputs().to_vec();
        let order = (0..variables.len()).filter(|at| !outputs.contains(at)).chain(outputs.iter().copied());
        let parts: Vec<Term<'m>> = order.filter_map(|at| variables.get(at).copied()).collect();
        Some([module.into(), goal, self.structure("ret", &parts)])
    }

    /// `complete`, `incomplete` or `invalid`; how many answers it has numbered; and whether it is incremental.
    pub(crate) fn table_state(&mut self, table: Term<'m>) -> Option<(&'static str, usize, bool)> {
        let id = self.table_named(table)?;
        let table = &self.tables().slots[id.slot()];
        let state = match table.state {
            State::Incomplete(_) => "incomplete",
            _ if table.is_invalid => "invalid",
            _ => "complete",
        };
        Some((state, table.answers.len(), table.is_incremental))
    }

    /// Unifies `template` with an answer that is not false. Gives its conditions, as lists of literals.
    pub(crate) fn table_answer(
        &mut self,
        table: Term<'m>,
        answer: usize,
        template: Term<'m>,
    ) -> Option<Term<'m>> {
        let id = self.table_named(table)?;
        let table = Some(&self.tables().slots[id.slot()]).filter(|it| answer < it.answers.len())?;
        let conditions = Some(table.conditions(answer).cloned()).filter(|_| !table.is_refuted(answer))?;
        let (name, arity) = template.functor()?;
        let copy = self.skeleton(Atom::MINUS, arity).ok()?;
        // SAFETY: invariant "branded".
        unsafe { self.machine.unify_answer(id, answer, copy.0) }.then_some(())?;
        let parts: Vec<Term<'m>> = copy.as_compound().into_iter().flat_map(|it| it.args()).collect();
        let copy = self.compound(name, &parts);
        self.unify(template, copy).then_some(())?;
        let mut lists = Vec::new();
        for condition in conditions.iter().flatten() {
            let literals: Vec<Term<'m>> =
                condition.iter().map(|&literal| self.literal_term(literal)).collect();
            lists.push(self.list(literals));
        }
        Some(self.list(lists))
    }

    /// The incremental tables that have called a table.
    pub(crate) fn table_dependents(&mut self, table: Term<'m>) -> Term<'m> {
        let id = self.table_named(table);
        let extra = id.and_then(|id| self.tables().slots[id.slot()].extra.as_ref());
        let dependents = extra.map_or_else(Vec::new, |extra| extra.dependents.clone());
        self.table_list(dependents)
    }

    pub(crate) fn abolish_tables(&mut self, tables: Term<'m>) {
        let ids = tables.items().filter_map(|table| self.table_named(table)).collect();
        self.tables().abolish(ids);
        self.machine.free_tables();
    }

    pub(crate) fn invalidate_table(&mut self, table: Term<'m>) {
        let ids = self.table_named(table).into_iter().collect();
        self.tables().invalidate(ids);
    }

    /// Invalidates the tables that a change to a clause with this head would.
    pub(crate) fn invalidate_callers(&mut self, head: Term<'m>) {
        if let Some((predicate, keys)) = self.call_keys(head) {
            self.tables().clause_changed(predicate, &keys);
        }
    }
}
