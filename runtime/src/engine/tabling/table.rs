//! One table: its call and its answers, with their moded values and their conditions.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::TableId;
use super::variant::Variant;
use crate::engine::database::TermSet;
use crate::engine::machine::{Atom, Blob, Cell, Stored};

#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub enum State {
    /// With its place among the evaluations.
    Incomplete(u32),
    Complete,
    /// Abolished, but perhaps still being read.
    Retired,
    #[default]
    Free,
}

/// A goal whose truth was not known when an answer was derived from it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Literal {
    /// The answer of this number holds.
    Answer(TableId, u32),
    /// The table has no answer.
    Negation(TableId),
}

/// An answer holds if all the literals of one of these do. So with none, it is false.
pub type Conditions = Vec<Box<[Literal]>>;

/// The moded arguments of an answer.
pub enum Value {
    /// The only one, which is an atom or a small number.
    Immediate(Cell),
    /// The whole template, since they may share variables with the other arguments.
    Template(Box<Stored>),
}

impl Value {
    fn bytes(&self) -> usize {
        if let Value::Template(stored) = self { stored.bytes() + 2 * size_of::<Stored>() } else { 0 }
    }
}

/// What most tables do without.
#[derive(Default)]
pub struct Extra {
    /// Which of the call's variables are moded arguments. A template has those last.
    pub outputs: Box<[usize]>,
    /// One for each answer, if there are outputs.
    pub values: Vec<Value>,
    /// By the number of each answer that is not known to be true.
    pub conditions: BTreeMap<u32, Conditions>,
    /// How many answers have turned out false.
    pub refuted: usize,
    /// The incremental tables that have called this one. Some may have gone.
    pub dependents: Vec<TableId>,
    /// The tables with an undefined answer that rests on this one.
    pub resting: Vec<TableId>,
    /// What the values and the conditions own.
    pub owned_bytes: usize,
    _call_blobs: Vec<Arc<Blob>>,
}

#[derive(Default)]
pub struct Table {
    pub id: TableId,
    pub state: State,
    pub call: Variant,
    /// What the call's variables are bound to, but for the moded ones.
    pub answers: TermSet,
    pub extra: Option<Box<Extra>>,
    /// What `bytes` was when `Tables::bytes` last took it in.
    pub counted: usize,
    /// Whether some answer is not a plain row: see `plain`.
    pub has_other_answers: bool,
    pub is_incremental: bool,
    /// Something that it depends on has changed, so the next call evaluates it again.
    pub is_invalid: bool,
    /// Its call has no variables, and it has an answer with no conditions.
    pub is_decided: bool,
}

pub fn condition_bytes(condition: &[Literal]) -> usize {
    size_of_val(condition) + 96
}

impl Table {
    pub fn new(id: TableId, call: Variant, blobs: Vec<Arc<Blob>>) -> Table {
        let extra = (!blobs.is_empty()).then(|| Box::new(Extra { _call_blobs: blobs, ..Extra::default() }));
        Table { id, call, extra, state: State::Complete, ..Table::default() }
    }

    pub fn extra(&mut self) -> &mut Extra {
        self.extra.get_or_insert_default()
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        let extra = self.extra.as_ref().map_or(0, |extra| {
            let lists = size_of_val(&*extra.values) + extra.dependents.capacity() * size_of::<TableId>();
            size_of::<Extra>() + lists + extra.owned_bytes
        });
        // The constant is for the allocator's headers.
        self.call.owned_bytes() + self.answers.bytes() + extra + 24
    }

    pub fn each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        self.answers.each_atom(visit);
        for value in self.extra.iter().flat_map(|extra| &extra.values) {
            match value {
                Value::Immediate(cell) if cell.is_atom() => visit(cell.name()),
                Value::Immediate(_) => {}
                Value::Template(stored) => stored.each_atom(visit),
            }
        }
    }

    #[inline(always)]
    pub fn outputs(&self) -> &[usize] {
        self.extra.as_ref().map_or(&[], |extra| &extra.outputs)
    }

    #[inline(always)]
    pub fn value(&self, answer: usize) -> Option<&Value> {
        self.extra.as_ref()?.values.get(answer)
    }

    /// Sets the moded arguments of an answer that has some, or of the newest.
    pub fn set_value(&mut self, answer: usize, value: Value) {
        let extra = self.extra();
        extra.owned_bytes += value.bytes();
        match extra.values.get_mut(answer) {
            Some(old) => extra.owned_bytes -= std::mem::replace(old, value).bytes(),
            None => extra.values.push(value),
        }
    }

    /// `None` for an answer that is true.
    #[inline(always)]
    pub fn conditions(&self, answer: usize) -> Option<&Conditions> {
        self.extra.as_ref()?.conditions.get(&(answer as u32))
    }

    #[inline(always)]
    pub fn is_refuted(&self, answer: usize) -> bool {
        self.conditions(answer).is_some_and(Vec::is_empty)
    }

    /// Notes another way to derive an answer, which may have no conditions.
    pub fn support(&mut self, answer: usize, is_new: bool, condition: Box<[Literal]>) {
        if condition.is_empty() {
            self.set_conditions(answer, None);
        } else if is_new || self.conditions(answer).is_some() {
            let extra = self.extra();
            extra.owned_bytes += condition_bytes(&condition);
            extra.conditions.entry(answer as u32).or_default().push(condition);
        }
    }

    pub fn set_conditions(&mut self, answer: usize, conditions: Option<Conditions>) {
        let Some(extra) = &mut self.extra else { return };
        let bytes =
            |all: &Option<Conditions>| all.iter().flatten().map(|it| condition_bytes(it)).sum::<usize>();
        extra.owned_bytes += bytes(&conditions);
        extra.refuted += usize::from(conditions.as_ref().is_some_and(Vec::is_empty));
        extra.owned_bytes -= bytes(&match conditions {
            Some(conditions) => extra.conditions.insert(answer as u32, conditions),
            None => extra.conditions.remove(&(answer as u32)),
        });
    }

    /// Whether it has an answer, or `None` if that hangs on conditions. An incomplete one may gain some.
    pub fn truth(&self) -> Option<bool> {
        let (unsure, refuted) = self.extra.as_ref().map_or((0, 0), |it| (it.conditions.len(), it.refuted));
        (unsure < self.answers.len() || refuted == unsure).then_some(unsure < self.answers.len())
    }
}
