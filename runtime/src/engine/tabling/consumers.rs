//! Reading a table, suspending on one that is incomplete, and being resumed by its leader.

use rustc_hash::FxHashSet;

use super::TableId;
use super::answers::ANSWERING;
use super::components::{Consumer, Work};
use super::plain::READING_ROWS;
use super::table::{Literal, State};
use crate::engine::machine::stack::{Label, Layout};
use crate::engine::machine::{Atom, Cell, Context, Error, Machine, Step};

/// Under a table's clauses. Slots: the table, the caller's template, and whether the call is negated.
pub(super) static GENERATOR: Label = Label::alternative(schedule, 3, Layout::Fixed);
/// Slots: the table, how many answers or changes have been read, and the template.
static READING: Label = Label::alternative(read_on, 3, Layout::Fixed);
/// Above the frames of a consumer that has been resumed. Slots: its table's position, its number, and its template.
static CONSUMING: Label = Label::alternative(consume_on, 3, Layout::Fixed);

/// The bytes of retired tables that pay for a look at one choice point.
const BYTES_PER_LOOK: usize = 16;

unsafe fn read_on(m: &mut Machine) -> Step {
    // SAFETY: nothing has been pushed since the choice point was popped.
    unsafe {
        m.store.set_choice(m.retried);
        m.read_next()
    }
}

unsafe fn consume_on(m: &mut Machine) -> Step {
    // SAFETY: nothing has been pushed since the choice point was popped.
    unsafe {
        m.store.set_choice(m.retried);
        m.consume_next()
    }
}

/// The generator's clauses, or the consumer that it last resumed, have no more answers.
unsafe fn schedule(m: &mut Machine) -> Step {
    let choice = m.retried;
    // SAFETY: the label's slots; nothing has been pushed since the choice point was popped. Resuming a
    // suspension changes no table.
    unsafe {
        let work = m.tabling().next_work();
        let suspension = match &work {
            Work::Return => {
                let [table, template, is_negated] = choice.slots().cast::<[Cell; 3]>().read();
                return m.use_table(TableId::from_cell(table), template, is_negated == Cell::int(1));
            }
            Work::Answers(position, number) => {
                &raw const m.tabling().components.evaluations[*position as usize].consumers[*number]
                    .suspension
            }
            Work::Delay(_, consumer) => &raw const consumer.suspension,
        };
        m.store.set_choice(choice);
        let Some(template) = m.resume_suspension(&*suspension, &ANSWERING) else {
            m.tabling().put_back(work);
            return Step::Fail;
        };
        match work {
            Work::Answers(position, number) if (*suspension).has_no_cuts() => {
                let slots = [Cell::int(position.into()), Cell::int(number as i64), template];
                m.push_choice(&CONSUMING, m.heap_top, m.frame, slots);
                m.consume_next()
            }
            Work::Answers(position, number) => {
                m.give_unseen(position, number, template).unwrap_or(Step::Fail)
            }
            Work::Delay(table, _) => m.delay(Literal::Negation(table)),
            Work::Return => Step::Fail,
        }
    }
}

impl Machine {
    #[inline(always)]
    unsafe fn pop_choice(&mut self) {
        // SAFETY: invariant "well-formed stack".
        unsafe { self.store.set_choice(self.choice.saved().previous) }
    }

    /// Gives the continuation the answers of a table, or with `is_negated`, goes on if there are none.
    #[inline]
    pub(super) unsafe fn use_table(&mut self, id: TableId, template: Cell, is_negated: bool) -> Step {
        let tables = self.tabling();
        let Some(table) = tables.get(id) else { return Step::Fail };
        if table.is_decided {
            return if is_negated { Step::Fail } else { Step::Proceed };
        }
        let (state, truth) = (table.state, table.truth());
        // SAFETY: the caller's template is live.
        let has_rows = unsafe { table.has_rows_for(template) };
        if let State::Incomplete(position) = state {
            tables.components.merge(position);
        }
        // SAFETY: invariant "reserve", and the caller's template is live.
        unsafe {
            match (state, truth) {
                (State::Complete, Some(false)) if !is_negated => Step::Fail,
                (State::Complete, _) if has_rows && !is_negated => self.read_rows(id, template),
                _ if !is_negated => {
                    self.push_choice(
                        &READING,
                        self.heap_top,
                        self.frame,
                        [id.cell(), Cell::int(0), template],
                    );
                    self.read_next()
                }
                (_, Some(true)) => Step::Fail,
                (State::Incomplete(_), _) => self.wait_for(id, None, template),
                (_, Some(false)) => Step::Proceed,
                (_, None) => self.delay(Literal::Negation(id)),
            }
        }
    }

    /// Takes the next answer for the newest choice point, which is a `READING`.
    #[inline(always)]
    unsafe fn read_next(&mut self) -> Step {
        // SAFETY: the label's slots.
        unsafe {
            let slots = self.choice.slots();
            let [id, seen, template] = slots.cast::<[Cell; 3]>().read();
            let (id, mut seen, tables) =
                (TableId::from_cell(id), seen.int_value() as usize, &*self.tabling());
            let (answer, is_last, may_grow) = match tables.get(id).map(|table| (table, table.state)) {
                Some((_, State::Incomplete(position))) => (tables.unseen(position, &mut seen), false, true),
                Some((table, _)) => {
                    let mut possible =
                        (seen..table.answers.len()).filter(|&answer| !table.is_refuted(answer));
                    let (answer, next) = (possible.next(), possible.next());
                    seen = next.unwrap_or(seen);
                    (answer, next.is_none(), false)
                }
                None => (None, true, false),
            };
            slots.add(1).write(Cell::int(seen as i64));
            if is_last || answer.is_none() {
                self.pop_choice();
            }
            match answer {
                Some(answer) => self.give(id, answer, template),
                None if may_grow => self.wait_for(id, Some(seen), template),
                None => Step::Fail,
            }
        }
    }

    /// Takes the next answer for the newest choice point, which is a `CONSUMING`.
    #[inline(always)]
    unsafe fn consume_next(&mut self) -> Step {
        // SAFETY: the label's slots.
        unsafe {
            let [position, number, template] = self.choice.slots().cast::<[Cell; 3]>().read();
            self.give_unseen(position.int_value() as u32, number.int_value() as usize, template)
                .unwrap_or_else(|| {
                    self.pop_choice();
                    Step::Fail
                })
        }
    }

    /// Gives a consumer, whose frames are the continuation, an answer that it has not had.
    #[inline(always)]
    unsafe fn give_unseen(&mut self, position: u32, number: usize, template: Cell) -> Option<Step> {
        let tables = self.tabling();
        let mut seen = tables.components.evaluations[position as usize].consumers[number].seen;
        let answer = tables.unseen(position, &mut seen)?;
        tables.components.evaluations[position as usize].consumers[number].seen = seen;
        let id = tables.table_at(position);
        // SAFETY: the caller's template is live.
        Some(unsafe { self.give(id, answer, template) })
    }

    #[inline(always)]
    unsafe fn give(&mut self, id: TableId, answer: usize, template: Cell) -> Step {
        let table = &self.tabling().slots[id.slot()];
        // SAFETY: the caller's template is live, and binding it changes no table.
        unsafe {
            if !table.has_rows_for(template) {
                return self.give_any(id, answer, template);
            }
            let row = table.answers.row(answer).as_ptr();
            if self.bind_row(template, row) { Step::Proceed } else { Step::Fail }
        }
    }

    #[inline(never)]
    unsafe fn give_any(&mut self, id: TableId, answer: usize, template: Cell) -> Step {
        let is_conditional = self.tabling().slots[id.slot()].conditions(answer).is_some();
        // SAFETY: the caller's template is live.
        unsafe {
            match self.unify_answer(id, answer, template) {
                true if is_conditional => self.delay(Literal::Answer(id, answer as u32)),
                true => Step::Proceed,
                false => Step::Fail,
            }
        }
    }

    /// Suspends the rest of the running clause on an incomplete table: as a consumer that has `seen` so
    /// many answers, or else as a negation.
    #[inline(never)]
    unsafe fn wait_for(&mut self, id: TableId, seen: Option<usize>, template: Cell) -> Step {
        let bags = self.bags.len();
        let generator =
            self.tabling().components.generators.last().filter(|generator| generator.bags == bags);
        let owner = generator.map(|generator| generator.owner);
        // SAFETY: invariant "well-formed stack", and the caller's template is live.
        let suspension = owner.and_then(|_| unsafe { self.suspend_up_to(&ANSWERING, template) });
        let (Some(owner), Some(suspension)) = (owner, suspension) else {
            return self.raise(|m| m.cannot_wait_for(id));
        };
        let tables = self.tabling();
        match (seen, tables.slots[id.slot()].state) {
            (Some(seen), State::Incomplete(at)) => {
                tables.add_consumer(at, Consumer { owner, seen, suspension })
            }
            _ => tables.add_negation(id, Consumer { owner, seen: 0, suspension }),
        }
        self.with(|m| m.check_table_space().map_or_else(|error| m.raise(error, None), |()| Step::Fail))
    }

    /// Frees the retired tables that no choice point is reading, once they are worth the search for those.
    pub(super) fn free_tables(&mut self) {
        let looks = self.tabling().retired_bytes / BYTES_PER_LOOK;
        let mut read = FxHashSet::default();
        // SAFETY: invariant "well-formed stack".
        unsafe {
            for (count, choice) in self.choices().enumerate() {
                if count > looks + 64 {
                    return;
                } else if [&READING, &READING_ROWS].iter().any(|it| std::ptr::eq(choice.header().label, *it))
                {
                    read.insert(TableId::from_cell(choice.slot(0)));
                }
            }
        }
        self.tabling().free_retired(|id| read.contains(&id));
    }
}

impl<'m> Context<'m> {
    fn cannot_wait_for(&mut self, id: TableId) -> Error<'m> {
        let goal = self.table_goal(id).map_or(Atom::NIL.into(), |(module, goal)| match module {
            Atom::USER => goal,
            _ => self.compound(Atom::COLON, &[module.into(), goal]),
        });
        let message = self.atom("its answers are being collected by a goal that it depends on");
        match self.permission_error("wait_for", "incomplete_table", goal) {
            Error::Formal(formal) => Error::Explained(formal, message),
            other => other,
        }
    }
}
