//! Putting an answer into a table, and taking a copy of one out.

use super::TableId;
use super::components::Mode;
use super::plain::answer_in_line;
use super::table::{State, Value};
use crate::engine::machine::stack::{Label, Layout};
use crate::engine::machine::{Atom, Cell, Context, Machine, Outcome, Step, Term, tag};

/// The end of a tabled clause, whose table is the newest generator's `owner`. Slots: the open list of
/// delayed literals, and the template.
pub(super) static ANSWERING: Label = Label { code: answer_in_line, ..Label::frame(answer, 2, Layout::Fixed) };
/// The end of the goal that combines moded values. Slots: the answer's number, the template and the new values.
static COMBINED: Label = Label::frame(combined, 3, Layout::Fixed);

fn parts(template: Term<'_>) -> impl Iterator<Item = Term<'_>> + Clone {
    template.as_compound().into_iter().flat_map(|compound| compound.args())
}

unsafe fn answer(m: &mut Machine) -> Step {
    // SAFETY: the label's slots.
    unsafe {
        if m.add_row(m.frame) {
            return Step::Fail;
        }
        let tables = m.tabling();
        let owner =
            tables.components.generators.last().map(|it| (it.owner, tables.slots[it.owner.slot()].state));
        let Some((owner, State::Incomplete(position))) = owner else { return Step::Fail };
        m.add_any_answer(owner, position, m.frame.slot(0), m.frame.slot(1))
    }
}

unsafe fn combined(m: &mut Machine) -> Step {
    // SAFETY: the label's slots.
    let [answer, template, values] = unsafe { m.frame.slots().cast::<[Cell; 3]>().read() };
    let Some(owner) = m.tabling().components.generators.last().map(|it| it.owner) else { return Step::Fail };
    m.with(|m| {
        let (template, values) = (m.term(template), m.term(values));
        let keys = parts(template).count().saturating_sub(values.items().count());
        let new: Vec<Term> = parts(template).take(keys).chain(values.items()).collect();
        let new = m.compound(Atom::MINUS, &new);
        m.set_values(owner, answer.int_value() as usize, new)
            .map_or_else(|error| m.raise(error, None), |()| Step::Fail)
    })
}

impl Machine {
    #[inline(never)]
    unsafe fn add_any_answer(&mut self, id: TableId, position: u32, delays: Cell, template: Cell) -> Step {
        let added = self.with(|m| {
            m.add_answer(id, position, m.term(delays), m.term(template)).map_err(|error| m.raise(error, None))
        });
        // SAFETY: invariant "reserve". The newest generator's choice point is in the chain.
        unsafe {
            match added {
                Ok(Some((answer, goal, values))) => {
                    self.burn(1);
                    self.frame =
                        self.push_frame(&COMBINED, self.frame, [Cell::int(answer as i64), template, values]);
                    self.call_goal(goal)
                }
                Ok(None) => {
                    let tables = self.tabling();
                    // A call with no variables needs no second answer.
                    let generator =
                        tables.components.generators.last().filter(|_| tables.slots[id.slot()].is_decided);
                    let Some(mark) = generator.map(|it| it.mark) else { return Step::Fail };
                    self.cut(mark);
                    self.fail_after_cut()
                }
                Err(step) => step,
            }
        }
    }

    /// Unifies a template with a copy of an answer.
    pub(super) unsafe fn unify_answer(&mut self, id: TableId, answer: usize, template: Cell) -> bool {
        let table = &self.tabling().slots[id.slot()];
        let (row, value) =
            (&raw const *table.answers.row(answer), table.value(answer).map(|it| &raw const *it));
        // SAFETY: invariant "live cell". Unifying changes no table, and a table owns the blobs of its rows.
        unsafe {
            let (functor, arguments) = template.parts();
            let last = match value.map(|it| &*it) {
                Some(Value::Template(stored)) => {
                    let copy = self.load(stored);
                    return self.unify_cells(template, copy);
                }
                Some(Value::Immediate(cell)) => Some(*cell),
                None => None,
            };
            let (row, keys) = (&*row, functor.arity().saturating_sub(last.iter().count()));
            let mut unify_at = |at: usize, word: Cell| match (*arguments.add(at)).deref() {
                variable if variable.tag() == tag::REFERENCE => {
                    self.bind_plain(variable, word);
                    true
                }
                other => self.unify_cells(other, word),
            };
            if !last.is_none_or(|word| keys < functor.arity() && unify_at(keys, word)) {
                return false;
            }
            if row.len() == keys && row.iter().all(|word| word.is_immediate()) {
                return row.iter().enumerate().all(|(at, word)| unify_at(at, *word));
            }
            self.with(|m| m.unify_code(row, parts(m.term(template)).take(keys)))
        }
    }
}

impl<'m> Context<'m> {
    /// Where moded values have to be combined, gives the answer's number, the goal for that, and its result.
    fn add_answer(
        &mut self,
        id: TableId,
        position: u32,
        delays: Term<'m>,
        template: Term<'m>,
    ) -> Outcome<'m, Option<(usize, Cell, Cell)>> {
        let (width, outputs) =
            (parts(template).count(), self.machine.tabling().slots[id.slot()].outputs().len());
        let keys = parts(template).take(width.saturating_sub(outputs));
        let (mut row, mut blobs) = self.pack_for_table(keys, template, &mut Vec::new())?;
        let tables = self.machine.tabling();
        let Some(condition) = tables.condition(delays) else { return Ok(None) };
        let table = &mut tables.slots[id.slot()];
        if !table.answers.has_room(row.len()) {
            return Err(self.resource_error("table_space"));
        }
        if !blobs.is_empty() {
            table.answers.intern(&mut row, &mut blobs);
        }
        let (answer, is_new) = table.answers.insert(&row);
        let (was_true, is_true) = (!is_new && table.conditions(answer).is_none(), condition.is_empty());
        table.has_other_answers = true;
        table.support(answer, is_new, condition);
        table.is_decided = width == 0 && (was_true || is_true);
        tables.scratch = row;
        // A true value wins over a conditional one, which may yet turn out false.
        if outputs > 0 && (is_new || is_true && !was_true) {
            return self.set_values(id, answer, template).map(|()| None);
        } else if outputs > 0 && is_true == was_true {
            return self.combine(id, position, answer, template);
        } else if is_new {
            tables.components.announce(position);
        }
        tables.recount(id);
        self.check_table_space().map(|()| None)
    }

    /// Gives an answer the moded values of `template`.
    fn set_values(&mut self, id: TableId, answer: usize, template: Term<'m>) -> Outcome<'m, ()> {
        let is_single = self.machine.tabling().slots[id.slot()].outputs().len() == 1;
        let value = match parts(template).last().map(Term::cell) {
            Some(cell) if is_single && cell.is_immediate() => Value::Immediate(cell),
            _ => Value::Template(Box::new(self.store(template))),
        };
        let tables = self.machine.tabling();
        let State::Incomplete(position) = tables.slots[id.slot()].state else { return Ok(()) };
        tables.slots[id.slot()].set_value(answer, value);
        tables.note_change(position, answer);
        tables.components.announce(position);
        tables.recount(id);
        self.check_table_space()
    }

    /// Chooses between an answer's moded values and those of `template`, or gives the goal that does.
    fn combine(
        &mut self,
        id: TableId,
        position: u32,
        answer: usize,
        template: Term<'m>,
    ) -> Outcome<'m, Option<(usize, Cell, Cell)>> {
        let tables = self.machine.tabling();
        let Some(moded) = &tables.components.evaluations[position as usize].moded else { return Ok(None) };
        let (table, mode, closure) = (&tables.slots[id.slot()], moded.mode, &raw const moded.combine);
        let (outputs, found) = (table.outputs().len(), parts(template).last().unwrap_or(Term::NIL));
        if let Some(&Value::Immediate(old)) = table.value(answer).filter(|_| mode != Mode::Other) {
            let order = self.compare(found, self.term(old));
            let is_better = match mode {
                Mode::Min => order.is_lt(),
                Mode::Max => order.is_gt(),
                Mode::Last => order.is_ne(),
                Mode::First | Mode::Other => false,
            };
            return if is_better { self.set_values(id, answer, template).map(|()| None) } else { Ok(None) };
        }
        let keys = parts(template).count().saturating_sub(outputs);
        let (olds, new) = (self.fresh_list(outputs)?, self.var());
        let old: Vec<Term<'m>> = parts(template).take(keys).chain(olds.items()).collect();
        let old = self.compound(Atom::MINUS, &old);
        // SAFETY: invariant "branded". Neither unifying nor loading changes an evaluation.
        let closure = unsafe {
            self.machine.unify_answer(id, answer, old.0);
            self.load(&*closure)
        };
        let founds = self.list(parts(template).skip(keys));
        let goal = self.compound(Atom::CALL, &[closure, olds, founds, new]);
        Ok(Some((answer, goal.0, new.0)))
    }
}
