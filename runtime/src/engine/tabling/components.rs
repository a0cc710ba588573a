//! The tables that are being evaluated: which depend on each other, what is left to do, and completion.
//!
//! Components are found as in Gabow, "Path-based depth-first search for strong and biconnected
//! components". The oldest table of one is its leader, whose generator does all of its waiting work.
//! While a generator runs, only its own table and younger ones gain answers, so the work that was
//! queued since it began is all that it has to look at.

use super::table::State;
use super::{TableId, Tables};
use crate::engine::machine::continuations::Suspension;
use crate::engine::machine::{Atom, Cell, Stored};

/// How the only moded argument of a table is chosen, where that needs no goal to run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    First,
    Last,
    Min,
    Max,
    Other,
}

pub struct Moded {
    pub mode: Mode,
    /// The closure that makes the new values from the old and those that were found.
    pub combine: Stored,
    /// The number of an answer, each time that it changes. Consumers go through these.
    pub changes: Vec<u32>,
    /// For each answer, where its last change is.
    pub latest: Vec<u32>,
}

pub struct Consumer {
    /// The table that the rest of its clause gives answers to.
    pub owner: TableId,
    /// How many answers, or changes, it has had.
    pub seen: usize,
    pub suspension: Suspension,
}

impl Consumer {
    fn bytes(&self) -> usize {
        size_of::<Consumer>() * 3 / 2 + self.suspension.bytes()
    }
}

/// What only an incomplete table needs.
pub struct Evaluation {
    table: TableId,
    pub consumers: Vec<Consumer>,
    pub moded: Option<Box<Moded>>,
    is_queued: bool,
    /// It has been abolished, which takes effect when it is complete.
    is_doomed: bool,
}

impl Evaluation {
    fn bytes(&self) -> usize {
        let moded =
            self.moded.as_ref().map_or(0, |it| (it.changes.len() + it.latest.len()) * size_of::<u32>());
        self.consumers.iter().map(Consumer::bytes).sum::<usize>() + moded
    }
}

/// A generator whose choice point is on the stack.
pub struct Generator {
    position: u32,
    pub mark: Cell,
    /// How many findalls were open when it began.
    pub bags: usize,
    /// The table whose clause is running.
    pub owner: TableId,
    /// Where its part of the queue, and of the negations, starts.
    queue_start: usize,
    negations_start: usize,
    /// The place in the queue that it has come to, and the next consumer of that table.
    head: usize,
    next_consumer: usize,
}

#[derive(Default)]
pub struct Components {
    /// Oldest first. The fields below hold positions in it.
    pub evaluations: Vec<Evaluation>,
    leaders: Vec<u32>,
    pub generators: Vec<Generator>,
    /// Tables with answers that a consumer may not have had.
    queue: Vec<u32>,
    /// Calls of `tnot/1` that wait on a table.
    negations: Vec<(TableId, Consumer)>,
}

/// What a generator does once its clauses have no more answers.
pub enum Work {
    /// Resume the consumer of this number, of the table at this position.
    Answers(u32, usize),
    /// Resume a negation of this table, as one that is delayed.
    Delay(TableId, Consumer),
    /// Return to its caller. Its table is complete, unless an older one leads it.
    Return,
}

impl Components {
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.evaluations) + size_of_val(&*self.generators) + size_of_val(&*self.queue)
    }

    pub fn each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        for evaluation in &self.evaluations {
            evaluation.consumers.iter().for_each(|consumer| consumer.suspension.each_atom(visit));
            evaluation.moded.iter().for_each(|moded| moded.combine.each_atom(visit));
        }
        self.negations.iter().for_each(|(_, consumer)| consumer.suspension.each_atom(visit));
    }

    pub fn is_running_above(&self, mark: Cell) -> bool {
        self.generators.last().is_some_and(|generator| generator.mark.0 > mark.0)
    }

    /// The running clause has called the table at `position`, so all from there on are one component.
    #[inline]
    pub fn merge(&mut self, position: u32) {
        while self.leaders.pop_if(|leader| *leader > position).is_some() {}
    }

    pub fn doom(&mut self, position: u32) {
        self.evaluations[position as usize].is_doomed = true;
    }

    /// The table at `position` has something new for its consumers.
    #[inline]
    pub fn announce(&mut self, position: u32) {
        let evaluation = &mut self.evaluations[position as usize];
        if !evaluation.is_queued && !evaluation.consumers.is_empty() {
            evaluation.is_queued = true;
            self.queue.push(position);
        }
    }
}

impl Tables {
    /// Starts to evaluate a new table, under the choice point `mark`.
    pub(super) fn begin(&mut self, table: TableId, moded: Option<Box<Moded>>, mark: Cell, bags: usize) {
        let Components { evaluations, leaders, generators, queue, negations } = &mut self.components;
        let position = evaluations.len() as u32;
        self.slots[table.slot()].state = State::Incomplete(position);
        evaluations.push(Evaluation {
            table,
            consumers: Vec::new(),
            moded,
            is_queued: false,
            is_doomed: false,
        });
        leaders.push(position);
        generators.push(Generator {
            position,
            mark,
            bags,
            owner: table,
            queue_start: queue.len(),
            negations_start: negations.len(),
            head: queue.len(),
            next_consumer: 0,
        });
    }

    pub(super) fn table_at(&self, position: u32) -> TableId {
        self.components.evaluations[position as usize].table
    }

    /// Notes that an answer of a moded table is new, or has new values.
    pub(super) fn note_change(&mut self, position: u32, answer: usize) {
        let Some(moded) = &mut self.components.evaluations[position as usize].moded else { return };
        if answer == moded.latest.len() {
            moded.latest.push(0);
            self.bytes += size_of::<u32>();
        }
        moded.latest[answer] = moded.changes.len() as u32;
        moded.changes.push(answer as u32);
        self.bytes += size_of::<u32>();
    }

    /// The next answer of the table at `position` for one who has `seen` so many, and has now seen that.
    #[inline(always)]
    pub(super) fn unseen(&self, position: u32, seen: &mut usize) -> Option<usize> {
        let evaluation = &self.components.evaluations[position as usize];
        let (answer, at) = match &evaluation.moded {
            None => (*seen < self.slots[evaluation.table.slot()].answers.len()).then_some((*seen, *seen))?,
            Some(moded) => {
                let mut changes = (*seen..moded.changes.len()).map(|at| (moded.changes[at] as usize, at));
                changes.find(|&(answer, at)| moded.latest[answer] as usize == at)?
            }
        };
        *seen = at + 1;
        Some(answer)
    }

    pub(super) fn add_consumer(&mut self, position: u32, consumer: Consumer) {
        self.bytes += consumer.bytes();
        let consumers = &mut self.components.evaluations[position as usize].consumers;
        // Most tables have just the one.
        consumers.reserve_exact(usize::from(consumers.is_empty()));
        consumers.push(consumer);
    }

    pub(super) fn add_negation(&mut self, table: TableId, consumer: Consumer) {
        self.bytes += consumer.bytes();
        self.components.negations.push((table, consumer));
    }

    /// Takes back a negation that there was no room to resume.
    pub(super) fn put_back(&mut self, work: Work) {
        if let Work::Delay(table, consumer) = work {
            self.add_negation(table, consumer);
        }
    }

    /// Whether another answer could change a table.
    #[inline]
    fn wants_answers(&self, id: TableId) -> bool {
        self.get(id).is_some_and(|table| matches!(table.state, State::Incomplete(_)) && !table.is_decided)
    }

    /// The next consumer, in the newest generator's part of the queue, with an answer to take.
    #[inline]
    fn next_consumer(&mut self, generator: &mut Generator) -> Option<Work> {
        while let Some(&position) = self.components.queue.get(generator.head) {
            if generator.next_consumer == 0 {
                self.components.evaluations[position as usize].is_queued = false;
            }
            let consumers = &self.components.evaluations[position as usize].consumers;
            while let Some(consumer) = consumers.get(generator.next_consumer) {
                if self.unseen(position, &mut { consumer.seen }).is_some()
                    && self.wants_answers(consumer.owner)
                {
                    generator.owner = consumer.owner;
                    return Some(Work::Answers(position, generator.next_consumer));
                }
                generator.next_consumer += 1;
            }
            (generator.head, generator.next_consumer) = (generator.head + 1, 0);
            let queue = &mut self.components.queue;
            if generator.head - generator.queue_start > queue.len() - generator.head {
                queue.drain(generator.queue_start..generator.head);
                generator.head = generator.queue_start;
            }
        }
        None
    }

    /// The newest negation that has not failed. All that could be derived without it has been.
    fn next_negation(&mut self, generator: &mut Generator) -> Option<Work> {
        while self.components.negations.len() > generator.negations_start {
            let (table, consumer) = self.components.negations.pop()?;
            self.bytes -= consumer.bytes();
            if self.wants_answers(consumer.owner) && self.slots[table.slot()].truth() != Some(true) {
                generator.owner = consumer.owner;
                return Some(Work::Delay(table, consumer));
            }
        }
        None
    }

    /// What the newest generator is to do next. After `Return` it is no longer there.
    pub(super) fn next_work(&mut self) -> Work {
        let Some(mut generator) = self.components.generators.pop() else { return Work::Return };
        if self.components.leaders.last() != Some(&generator.position) {
            self.components.queue.drain(generator.queue_start..generator.head);
            return Work::Return;
        }
        match self.next_consumer(&mut generator).or_else(|| self.next_negation(&mut generator)) {
            Some(work) => {
                self.components.generators.push(generator);
                work
            }
            None => {
                self.complete(generator.position as usize);
                Work::Return
            }
        }
    }

    fn complete(&mut self, leader: usize) {
        self.components.leaders.pop();
        let members = self.components.evaluations[leader..].iter().map(|evaluation| evaluation.table);
        let has_conditions =
            |id: &TableId| self.slots[id.slot()].extra.as_ref().is_some_and(|it| !it.conditions.is_empty());
        let conditional: Vec<TableId> = members.filter(has_conditions).collect();
        if !conditional.is_empty() {
            self.simplify(&conditional, leader);
        }
        self.end_evaluations(leader, false);
    }

    fn end_evaluations(&mut self, first: usize, are_abandoned: bool) {
        while self.components.evaluations.len() > first
            && let Some(evaluation) = self.components.evaluations.pop()
        {
            self.bytes -= evaluation.bytes();
            let table = &mut self.slots[evaluation.table.slot()];
            table.answers.shrink();
            table.state = State::Complete;
            self.recount(evaluation.table);
            if evaluation.is_doomed || are_abandoned {
                self.retire(evaluation.table);
            }
        }
        if first == 0 && self.components.evaluations.capacity() > 1 << 10 {
            self.components = Components::default();
        }
    }

    /// Drops the generators that are newer than the choice point `mark`, and the tables that they began.
    pub(super) fn abandon(&mut self, mark: Cell) {
        let Components { leaders, generators, queue, negations, .. } = &mut self.components;
        let kept = generators.partition_point(|generator| generator.mark.0 <= mark.0);
        let Some(oldest) = generators.drain(kept..).next() else { return };
        leaders.truncate(leaders.partition_point(|&leader| leader < oldest.position));
        queue.truncate(oldest.queue_start);
        self.bytes -= negations.drain(oldest.negations_start..).map(|(_, it)| it.bytes()).sum::<usize>();
        self.end_evaluations(oldest.position as usize, true);
    }
}
