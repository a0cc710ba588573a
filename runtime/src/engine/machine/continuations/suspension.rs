//! A continuation that is kept outside the heap, where no program can touch it.
//!
//! So its frames can go back on the stack as they were, and compiled code goes on as compiled code. One
//! that cuts, or has a frame that belongs with a choice point, is kept as goals instead.

use std::ptr;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::shapes::{Code, Shape};
use crate::engine::interpreter::{Position, bridge};
use crate::engine::machine::stack::{FRAME_HEADER, Frame, Label, Layout};
use crate::engine::machine::{Atom, Cell, Machine, Stored};

enum Saved {
    /// By its entry, since its code may be withdrawn in the meantime.
    Compiled(usize),
    Bridge(&'static Label),
    Interpreted(Arc<Shape>),
}

/// The frames of a suspension, without their terms.
pub struct Frames {
    /// Innermost first.
    saved: Box<[Saved]>,
    /// The stack that they take.
    room: usize,
}

/// Kept from one suspension to the next, since most are made of the same few frames.
#[derive(Default)]
pub struct Workspace {
    /// By the address of each label or position. `None` for frames that have to be goals.
    known: FxHashMap<Box<[usize]>, Option<Arc<Frames>>>,
    addresses: Vec<usize>,
    terms: Vec<Cell>,
    image: Stored,
}

/// Longer runs of frames seldom come again.
const MOST_SHARED: usize = 8;
/// The stack for the last frame, for that of the goals, and for the caller's choice point.
const MARGIN: usize = 32;

pub(crate) struct Suspension {
    /// A compound of the term that was kept, and then each frame's terms or else the list of goals, and then
    /// the slots of the frame that it ends in.
    terms: Stored,
    frames: Option<Arc<Frames>>,
}

impl Suspension {
    pub fn bytes(&self) -> usize {
        let frames = self.frames.as_ref().filter(|it| it.saved.len() > MOST_SHARED);
        self.terms.bytes() + frames.map_or(0, |it| size_of_val(&*it.saved)) + 16
    }

    pub fn each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        self.terms.each_atom(visit);
    }

    /// Whether it leaves alone a choice point that is pushed after it has been resumed.
    pub fn has_no_cuts(&self) -> bool {
        self.frames.is_some()
    }
}

impl Machine {
    /// The frames above `end`, unless they have to be goals.
    unsafe fn describe_frames(&mut self, end: Frame) -> Option<Arc<Frames>> {
        let (mut frame, mut saved, mut room) = (self.frame, Vec::new(), 0);
        // SAFETY: invariant "well-formed stack", and the caller's promise that `end` is on the continuation.
        unsafe {
            while frame != end {
                let label = frame.label();
                if let Layout::Position = label.layout {
                    let shape = Some(self.position_shape(frame)).filter(|shape| shape.marks.is_empty())?;
                    (frame, room) = (frame.parent().parent(), room + shape.room());
                    saved.push(Saved::Interpreted(shape));
                    continue;
                } else if bridge(label).is_some() {
                    saved.push(Saved::Bridge(label));
                } else {
                    let entry = self.entry_of(label)?;
                    self.stand_in_shape(entry)
                        .marks
                        .is_empty()
                        .then(|| saved.push(Saved::Compiled(entry)))?;
                }
                (frame, room) = (frame.parent(), room + FRAME_HEADER + usize::from(label.slots));
            }
        }
        Some(Arc::new(Frames { saved: saved.into(), room }))
    }

    /// `describe_frames`, with what is known already.
    unsafe fn frames_up_to(&mut self, end: Frame, workspace: &mut Workspace) -> Option<Arc<Frames>> {
        let Workspace { known, addresses, .. } = workspace;
        addresses.clear();
        // SAFETY: as for `describe_frames`.
        unsafe {
            let frames = self.continuation_frames().take_while(|&frame| frame != end);
            addresses.extend(frames.take(MOST_SHARED + 1).map(|frame| match frame.label().layout {
                Layout::Position => Position::address(frame),
                _ => ptr::from_ref(frame.label()).addr(),
            }));
            if addresses.len() > MOST_SHARED {
                return self.describe_frames(end);
            } else if let Some(frames) = known.get(&**addresses) {
                return frames.clone();
            }
            known.entry((**addresses).into()).or_insert(self.describe_frames(end)).clone()
        }
    }

    /// Copies `kept`, and the continuation up to the nearest frame of the label `last`, with that frame.
    pub(crate) unsafe fn suspend_up_to(&mut self, last: &'static Label, kept: Cell) -> Option<Suspension> {
        // SAFETY: invariants "well-formed stack" and "live cell".
        unsafe {
            let end = self.continuation_frames().find(|frame| ptr::eq(frame.label(), last))?;
            let mut workspace = self.shapes_part().workspace.take().unwrap_or_default();
            let (frames, mut frame) = (self.frames_up_to(end, &mut workspace), self.frame);
            let Workspace { terms, image, .. } = &mut *workspace;
            let slots = |frame: Frame| (0..frame.label().slots.into()).map(move |index| frame.slot(index));
            terms.clear();
            terms.push(kept);
            if frames.is_none() {
                terms.push(self.goals_up_to(end, false)?.goals);
            }
            for saved in frames.iter().flat_map(|frames| &frames.saved) {
                if let Saved::Interpreted(shape) = saved
                    && let Code::Position(position) = &shape.code
                {
                    terms.extend(position.live_terms(frame));
                    frame = frame.parent();
                } else {
                    terms.extend(slots(frame));
                }
                frame = frame.parent();
            }
            terms.extend(slots(end));
            let (all, places) = self.new_compound(Atom::MINUS, terms.len());
            places.copy_from_nonoverlapping(terms.as_ptr(), terms.len());
            self.store_into(image, all, true);
            // A copy has no room to spare.
            let terms = image.clone();
            self.shapes_part().workspace = Some(workspace);
            Some(Suspension { terms, frames })
        }
    }

    /// Puts a copy of a suspension on top of the continuation, and gives that of the term that was kept.
    /// `last` is the label that it was made with. If there is no room, the next safe point makes some.
    #[inline]
    pub(crate) unsafe fn resume_suspension(
        &mut self,
        suspension: &Suspension,
        last: &'static Label,
    ) -> Option<Cell> {
        self.has_free(suspension.frames.as_ref().map_or(0, |frames| frames.room) + MARGIN).then_some(())?;
        // SAFETY: there is room, and the terms are as `suspend_up_to` laid them out.
        unsafe {
            let (functor, first) = self.load(&suspension.terms).parts();
            let mut next = first.add(functor.arity());
            self.push_saved(last, &mut next);
            let Some(frames) = &suspension.frames else {
                self.push_goals(*first.add(1), self.mark());
                return Some(*first);
            };
            for saved in frames.saved.iter().rev() {
                match saved {
                    Saved::Compiled(entry) => self.push_saved(self.continuation(*entry), &mut next),
                    Saved::Bridge(label) => self.push_saved(label, &mut next),
                    Saved::Interpreted(shape) => {
                        let Code::Position(position) = &shape.code else { continue };
                        next = next.sub(shape.terms);
                        self.push_position(position, next, &[]);
                    }
                }
            }
            Some(*first)
        }
    }

    /// Pushes a frame with the terms that end at `*end`, which moves back to their start.
    #[inline(always)]
    unsafe fn push_saved(&mut self, label: &'static Label, end: &mut *mut Cell) {
        let count = label.slots.into();
        // SAFETY: see `resume_suspension`.
        unsafe {
            *end = end.sub(count);
            self.frame = self.open_frame(label, self.frame, count);
            (0..count).for_each(|index| self.frame.slots().add(index).write(*end.add(index)));
        }
    }
}
