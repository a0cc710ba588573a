//! Instructions that build terms and match them.

use super::Preparation;
use crate::engine::database::clause::word_functor;
use crate::engine::interpreter::body::{BODY, FIRST_ARGUMENT, Instruction, Part, SCRATCH, Slot, Template};
use crate::engine::machine::{Cell, tag};

/// Each level of a match has a template of all that is below it. Deeper terms are built and unified.
const MOST_LEVELS: usize = 8;

/// A cell of the new block, as a variable or as the start of a compound.
fn pointer(offset: usize, tag: u64) -> Part {
    Part { add: (offset * size_of::<Cell>()) as u64 + tag, from: SCRATCH, to: SCRATCH }
}

/// A template being made, whose heap cells are the body's last parts.
pub(super) struct Draft {
    start: usize,
    /// The variables that it makes, and their cells.
    made: Vec<(usize, usize)>,
    /// The parts for slots.
    settings: Vec<Part>,
}

/// Stands for the slot of a variable that the template being drafted makes, plus its cell's offset.
const IN_DRAFT: Slot = 1 << 31;

impl Preparation<'_> {
    fn constant(&self, cell: Cell) -> Part {
        Part { add: cell.0.wrapping_sub(Cell::opaque(&raw const *self.body).0), from: BODY, to: SCRATCH }
    }

    pub(super) fn draft(&self) -> Draft {
        Draft { start: self.body.parts.len(), made: Vec::new(), settings: Vec::new() }
    }

    /// The part for a term that is no compound. A new variable lives in the cell at `place`, or in one of its own.
    fn leaf(&mut self, at: usize, place: Option<usize>, draft: &mut Draft) -> Part {
        let Some(number) = self.variable(at) else { return self.constant(self.words[at]) };
        match self.variables[number].slot {
            Some(slot) if slot >= IN_DRAFT => pointer((slot - IN_DRAFT) as usize, tag::REFERENCE),
            Some(slot) => Part { add: 0, from: self.read(slot), to: SCRATCH },
            None => {
                let offset = place.unwrap_or(self.body.parts.len() - draft.start);
                self.body.parts.extend(place.is_none().then(|| pointer(offset, tag::REFERENCE)));
                self.variables[number].slot = Some(IN_DRAFT + offset as Slot);
                draft.made.push((number, offset));
                pointer(offset, tag::REFERENCE)
            }
        }
    }

    /// Reserves the cells of the compound at `at`. Gives the part that points to it, and its first argument's offset.
    fn open(&mut self, at: usize, draft: &Draft) -> (Part, usize) {
        let (word, offset) = (self.words[at], self.body.parts.len() - draft.start);
        let (header, cells) =
            (self.constant(word_functor(word)), word.arity() + usize::from(word.is_structure()));
        self.body.parts.extend(std::iter::repeat_n(header, cells));
        (pointer(offset, word.tag()), offset + cells - word.arity())
    }

    /// Adds the cells of the term at `at` to a draft, and gives the part for the term itself.
    pub(super) fn part(&mut self, at: usize, draft: &mut Draft) -> Part {
        if !self.words[at].is_compound() {
            return self.leaf(at, None, draft);
        }
        let (whole, first) = self.open(at, draft);
        let (mut places, mut enclosing) = (first..first + self.words[at].arity(), Vec::new());
        for inner in at + 1..self.end(at) {
            if places.is_empty() {
                places = enclosing.pop().unwrap_or_default();
            }
            let place = places.next().unwrap_or_default();
            self.body.parts[draft.start + place] = if self.words[inner].is_compound() {
                let (part, first) = self.open(inner, draft);
                let outer = std::mem::replace(&mut places, first..first + self.words[inner].arity());
                enclosing.extend((!outer.is_empty()).then_some(outer));
                part
            } else {
                self.leaf(inner, Some(place), draft)
            };
        }
        whole
    }

    /// Ends a draft. `slot_for` gives the slot, if any, that is to hold each variable that it makes.
    fn close(
        &mut self,
        mut draft: Draft,
        mut slot_for: impl FnMut(&mut Self, usize) -> Option<Slot>,
    ) -> Template {
        let cells = self.body.parts.len() - draft.start;
        for (number, offset) in draft.made {
            let slot = slot_for(self, number);
            self.variables[number].slot = slot;
            draft.settings.extend(slot.map(|to| Part { to, ..pointer(offset, tag::REFERENCE) }));
        }
        let slots = draft.settings.len() as u32;
        self.body.parts.append(&mut draft.settings);
        Template { parts: std::ptr::without_provenance(draft.start), cells: cells as u32, slots }
    }

    /// Ends the draft of the next instruction. A variable gets a slot if it occurs from `end` on.
    pub(super) fn template(&mut self, draft: Draft, end: usize) -> Template {
        self.close(draft, |it, number| (it.variables[number].last >= end).then(|| it.new_slot()))
    }

    /// The part for a new variable that the clause does not name, which is also put in a slot.
    pub(super) fn fresh_variable(&mut self, to: Slot, draft: &mut Draft) -> Part {
        let part = Part { to, ..pointer(self.body.parts.len() - draft.start, tag::REFERENCE) };
        self.body.parts.push(part);
        draft.settings.push(part);
        part
    }

    /// A slot that holds the term at `at`, which is built if need be.
    pub(super) fn value(&mut self, at: usize) -> Slot {
        if let Some(slot) = self.slot_of(at) {
            return slot;
        }
        let mut draft = self.draft();
        let part = self.part(at, &mut draft);
        let to = self.new_slot();
        draft.settings.push(Part { to, ..part });
        let template = match self.variable(at) {
            Some(number) => {
                draft.made.clear();
                self.variables[number].slot = Some(to);
                self.template(draft, 0)
            }
            None => self.template(draft, self.end(at)),
        };
        self.push(Instruction::Build(template));
        to
    }

    /// Makes each of these variables that has no value yet. They are given by where they occur.
    pub(super) fn make_variables(&mut self, places: impl IntoIterator<Item = usize>) {
        let mut draft = self.draft();
        for at in places {
            if self.variable(at).is_some() && self.slot_of(at).is_none() {
                self.part(at, &mut draft);
            }
        }
        if !draft.made.is_empty() {
            let template = self.template(draft, 0);
            self.push(Instruction::Build(template));
        }
    }

    /// Matches the arguments, and gives where the body starts.
    pub(super) fn head(&mut self, arity: usize) -> usize {
        let mut arguments = self.terms(0, arity + 1);
        let start = arguments.pop().unwrap_or(0);
        let mut rest = Vec::new();
        for (at, slot) in arguments.into_iter().zip(FIRST_ARGUMENT..) {
            match self.variable(at).filter(|_| self.slot_of(at).is_none()) {
                Some(number) => self.variables[number].slot = Some(slot),
                None => rest.push((at, slot)),
            }
        }
        // Constants first, which are the quickest to refuse a call.
        rest.sort_by_key(|&(at, _)| !self.words[at].is_immediate());
        rest.into_iter().for_each(|(at, slot)| self.match_term(slot, at, 0));
        start
    }

    /// Unifies the term in a slot with the one at `at`, which is `level` deep in a match.
    pub(super) fn match_term(&mut self, from: Slot, at: usize, level: usize) {
        let word = self.words[at];
        if let Some(number) = self.variable(at).filter(|_| self.slot_of(at).is_none()) {
            return self.variables[number].slot = Some(from);
        }
        self.may_wake = true;
        if word.is_immediate() {
            let from = self.read(from);
            return self.push(Instruction::MatchConstant { from, value: word });
        } else if word.is_compound() && level < MOST_LEVELS {
            return self.match_compound(from, at, level);
        }
        // What it makes may be needed by the rest of the match, which does not go in the order of the words.
        self.make_variables((at..self.end(at)).filter(|_| word.is_compound()));
        let other = self.value(at);
        let (left, right) = (self.read(from), self.read(other));
        self.push(Instruction::Unify { left, right });
    }

    fn match_compound(&mut self, from: Slot, at: usize, level: usize) {
        let (word, start) = (self.words[at], self.here() as usize);
        let is_unset = |inner: &usize| self.slot_of(*inner).is_none();
        let unset: Vec<usize> =
            (at..self.end(at)).filter(is_unset).filter_map(|it| self.variable(it)).collect();
        self.read(from);
        let (mut loads, mut inside) = (Vec::new(), Vec::new());
        for (index, argument) in self.terms(at + 1, word.arity()).into_iter().enumerate() {
            let to = match self.variable(argument).filter(|_| self.slot_of(argument).is_none()) {
                Some(number) if self.variables[number].first == self.variables[number].last => continue,
                Some(number) => {
                    let slot = self.new_slot();
                    *self.variables[number].slot.insert(slot)
                }
                None => {
                    inside.push((argument, self.spare.pop().unwrap_or_else(|| self.scratch_slot())));
                    inside[inside.len() - 1].1
                }
            };
            loads.push(Part { add: 0, from: index as u32, to });
        }
        self.push(Instruction::Nothing);
        inside.sort_by_key(|&(at, _)| !self.words[at].is_immediate());
        for (argument, slot) in inside {
            self.match_term(slot, argument, level + 1);
            self.spare.push(slot);
        }

        // The template gives the variables the slots that reading has given them.
        let slots: Vec<(usize, Option<Slot>)> =
            unset.iter().map(|&it| (it, self.variables[it].slot)).collect();
        let mut slots: rustc_hash::FxHashMap<_, _> = slots.into_iter().collect();
        unset.iter().for_each(|&number| self.variables[number].slot = None);
        let mut draft = self.draft();
        let whole = self.part(at, &mut draft);
        debug_assert_eq!(whole.add, word.tag());
        let template = self.close(draft, |_, number| slots.remove(&number).flatten());
        let inside = self.here() - start as u32 - 1;
        self.body.instructions[start] = if word.is_list() {
            let [head, tail] =
                [0, 1].map(|at| loads.iter().find(|it| it.from == at).map_or(SCRATCH, |it| it.to));
            Instruction::MatchList { from, head, tail, inside, template }
        } else {
            self.body.parts.extend(&loads);
            Instruction::MatchStructure {
                functor: word_functor(word),
                from,
                loads: loads.len() as u32,
                inside,
                template,
            }
        };
    }
}
