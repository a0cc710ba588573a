//! A place in a running rule, apart from its environment, so that a continuation can go on from there.

use super::body::{BODY, Body, CUT, Instruction};
use super::environment::{ENVIRONMENT, Environment, POSITION};
use crate::engine::database::{Database, PredicateId};
use crate::engine::machine::continuations::Mark;
use crate::engine::machine::stack::{FRAME_HEADER, Frame};
use crate::engine::machine::{Cell, Machine};

/// Its holder keeps the body from being freed: see invariant "retired bodies".
pub(crate) struct Position {
    body: *const Body,
    /// The number of the instruction to go on from.
    next: usize,
    /// The slots that hold terms there.
    live: Box<[usize]>,
}

// SAFETY: nothing changes a body once it is prepared.
unsafe impl Send for Position {}
// SAFETY: as above.
unsafe impl Sync for Position {}

impl Position {
    /// For a `POSITION` frame.
    pub unsafe fn of(frame: Frame) -> Position {
        // SAFETY: a `POSITION`'s parent is an environment.
        let (body, instruction) = unsafe { (Environment(frame.parent()).body(), frame.slot(0).address()) };
        let next = (instruction.addr() - body.instructions.as_ptr().addr()) / size_of::<Instruction>();
        let counts = |it: &Instruction| {
            matches!(it, Instruction::Call { is_counted: true, .. } | Instruction::Descend { .. })
        };
        let depth = body.instructions[next..].iter().any(counts).then_some(body.depth as usize);
        let is_live = |slot: &usize| body.live[*slot].contains(&(next as u32)) || Some(*slot) == depth;
        Position { body, next, live: (0..body.slots()).filter(is_live).collect() }
    }

    /// Tells the place of a `POSITION` frame from any other, for as long as its body is kept.
    #[inline]
    pub unsafe fn address(frame: Frame) -> usize {
        // SAFETY: the caller's promise.
        unsafe { frame.slot(0) }.address().addr()
    }

    pub fn body(&self) -> *const Body {
        self.body
    }

    fn rule(&self) -> &Body {
        // SAFETY: invariant "retired bodies".
        unsafe { &*self.body }
    }

    pub fn terms(&self) -> usize {
        self.live.len()
    }

    /// The stack that its two frames take.
    pub fn room(&self) -> usize {
        2 * FRAME_HEADER + self.rule().slots() + 1
    }

    /// The terms of a `POSITION` frame that is at this place.
    pub unsafe fn live_terms(&self, frame: Frame) -> impl Iterator<Item = Cell> {
        // SAFETY: the caller's promise.
        self.live.iter().map(move |&slot| unsafe { frame.parent().slot(slot) })
    }

    /// The slots that the rest of the rule cuts to, but for those that it sets first. One inside a
    /// construct has a higher number than the construct's own.
    pub fn marks(&self) -> Vec<Mark> {
        let rest = &self.rule().instructions[self.next..];
        let mark = |instruction: &Instruction| match *instruction {
            Instruction::Cut { mark } => Some((mark, false)),
            Instruction::NeckCut => Some((CUT, false)),
            Instruction::SoftCut { mark } => Some((mark, true)),
            _ => None,
        };
        let set = |instruction: &Instruction| match *instruction {
            Instruction::Mark { to } | Instruction::Try { before: to, .. } => Some(to),
            _ => None,
        };
        let later: rustc_hash::FxHashSet<_> = rest.iter().filter_map(set).collect();
        let marks = rest.iter().filter_map(mark).filter(|(slot, _)| !later.contains(slot));
        marks.map(|(slot, is_soft)| Mark { place: slot as usize, is_soft }).collect()
    }

    /// The calls in the rest of the rule, each with the positions of its arguments and the slots that those come from.
    pub fn calls(&self, database: &Database) -> Vec<(PredicateId, Vec<(usize, usize)>)> {
        let call = |instruction: &Instruction| {
            let Instruction::Call { link, template, .. } = *instruction else { return None };
            // SAFETY: a call's template ends in a part for each register.
            let registers = unsafe {
                let first = template.parts.add((template.cells + template.slots) as usize);
                std::slice::from_raw_parts(first, database[link].functor.arity())
            };
            let passed = registers.iter().enumerate().filter(|(_, part)| part.add == 0 && part.from != BODY);
            Some((link, passed.map(|(at, part)| (at, part.from as usize)).collect()))
        };
        self.rule().instructions[self.next..].iter().filter_map(call).collect()
    }
}

impl Machine {
    /// Whether the heap and the stack each have `cells` free. If not, the next safe point sees to it.
    #[inline(always)]
    pub(crate) fn has_free(&mut self, cells: usize) -> bool {
        self.has_room(cells)
    }

    /// Makes a position the continuation, with `terms` in its live slots, and then `marks` in theirs. There must be room.
    pub(crate) unsafe fn push_position(
        &mut self,
        position: &Position,
        terms: *const Cell,
        marks: &[(usize, Cell)],
    ) {
        let body = position.rule();
        // SAFETY: the caller's promises. The slots that are left unset are not live.
        unsafe {
            let environment = self.open_frame(&ENVIRONMENT, self.frame, body.slots());
            let slots = environment.slots();
            slots.add(BODY as usize).write(Cell::opaque(body));
            slots.add(CUT as usize).write(self.mark());
            position.live.iter().enumerate().for_each(|(at, &slot)| slots.add(slot).write(*terms.add(at)));
            marks.iter().for_each(|&(slot, mark)| slots.add(slot).write(mark));
            let next = Cell::opaque(&raw const body.instructions[position.next]);
            self.frame = self.push_frame(&POSITION, environment, [next]);
        }
    }
}
