//! The domains of a search, as machine words, with the trail that restores them and the queue that they feed.

use std::collections::VecDeque;

use super::super::domain::{Domain, positions, run_of_bits, shifted};
use super::super::store::{Event, Failure, Pruned, Store, Var, require};

/// The most values between the bounds of a domain that is kept as bits.
const MOST_BITS: i64 = 1 << 10;

/// Where a variable's holes are kept. Only in a `Word` do they take in what is outside the bounds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Holes {
    /// In `Slot::bits`.
    Word,
    /// In `State::words`, from the position `Slot::bits`.
    Words,
    /// In `State::sparse`, at the position `Slot::bits`.
    Sparse,
}

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Slot {
    min: i64,
    max: i64,
    bits: u64,
    /// The value that the first bit stands for.
    base: i64,
    /// Where in `State::watchers` those of each `Event` start, and where they all end.
    watchers: [u32; 4],
    /// The depth at which it was last put on the trail.
    saved_at: u32,
    holes: Holes,
    /// Which of its bounds have moved since it was put in `State::moved`, or `UNWATCHED`.
    moves: u8,
}

struct Saved {
    min: i64,
    max: i64,
    bits: u64,
    x: Var,
    saved_at: u32,
}

#[derive(Clone, Copy)]
enum Undo {
    Retired(u32),
    Word(u32, u64),
    Progress(u32, usize),
    /// Stands for the last of `State::old_sparse`.
    Sparse(u32),
}

/// The lengths of the trails.
#[derive(Clone, Copy)]
pub struct Mark(usize, usize);

pub const MIN_MOVED: u8 = 1;
pub const MAX_MOVED: u8 = 2;
const UNWATCHED: u8 = 4;

/// Flags of a propagator.
pub const QUEUED: u8 = 1;
const RETIRED: u8 = 2;
/// Not trailed: a propagator that comes to care for holes does so for as long as it lives.
pub const IGNORES_HOLES: u8 = 4;
pub const COSTLY: u8 = 8;

#[derive(Default)]
pub struct State {
    slots: Vec<Slot>,
    words: Vec<u64>,
    sparse: Vec<Domain<i64>>,
    watchers: Vec<u32>,
    pub flags: Vec<u8>,
    progress: Vec<usize>,

    trail: Vec<Saved>,
    undo: Vec<Undo>,
    old_sparse: Vec<Domain<i64>>,
    depth: u32,

    /// The variables whose values have yet to be taken from those that they differ from.
    pub newly_fixed: Vec<Var>,
    moved: VecDeque<Var>,
    cheap: VecDeque<u32>,
    costly: VecDeque<u32>,
    pub running: u32,
    pub changes: usize,
}

impl State {
    /// `watchers` has, for each variable, the propagators of each event. They all start in the queue.
    pub fn new(domains: Vec<Domain<i64>>, watchers: &[[Vec<u32>; 3]], flags: Vec<u8>) -> State {
        let mut state = State { progress: vec![0; flags.len()], flags, ..State::default() };
        for (domain, lists) in domains.into_iter().zip(watchers) {
            let mut starts = [state.watchers.len() as u32; 4];
            for (event, list) in lists.iter().enumerate() {
                state.watchers.extend(list);
                starts[event + 1] = state.watchers.len() as u32;
            }
            let Domain { min, max, .. } = domain;
            let (holes, bits) = if max - min < 64 {
                (Holes::Word, domain.window(&min))
            } else if max - min < MOST_BITS {
                let start = state.words.len();
                // The spare word lets a window be read from any position.
                state.words.extend((min..=max + 64).step_by(64).map(|base| domain.window(&base)));
                (Holes::Words, start as u64)
            } else {
                state.sparse.push(domain);
                (Holes::Sparse, state.sparse.len() as u64 - 1)
            };
            state.newly_fixed.extend((min == max).then_some(state.slots.len() as Var));
            state.slots.push(Slot {
                min,
                max,
                bits,
                base: min,
                watchers: starts,
                saved_at: 0,
                holes,
                moves: UNWATCHED,
            });
        }
        (0..state.flags.len() as u32).for_each(|rule| state.enqueue(rule));
        state
    }

    /// Has `next_moved` report a variable, now and whenever its bounds move.
    pub fn watch_moves(&mut self, x: Var) {
        self.slots[x as usize].moves = MIN_MOVED | MAX_MOVED;
        self.moved.push_back(x);
    }

    #[inline(always)]
    pub fn next_moved(&mut self) -> Option<(Var, u8)> {
        self.moved.pop_front().map(|x| (x, std::mem::take(&mut self.slots[x as usize].moves)))
    }

    pub fn bytes(&self) -> usize {
        let sparse =
            self.old_sparse.len() * self.old_sparse.last().map_or(0, |it| 64 + size_of_val(it.gaps()));
        size_of_val(&*self.trail) + size_of_val(&*self.undo) + sparse
    }

    #[inline(always)]
    pub fn enqueue(&mut self, rule: u32) {
        let flags = &mut self.flags[rule as usize];
        *flags |= QUEUED;
        if *flags & COSTLY == 0 { self.cheap.push_back(rule) } else { self.costly.push_back(rule) }
    }

    /// It stays marked as queued.
    #[inline(always)]
    pub fn dequeue(&mut self) -> Option<u32> {
        self.cheap.pop_front().or_else(|| self.costly.pop_front())
    }

    #[inline(always)]
    pub fn retire(&mut self, rule: u32) {
        self.flags[rule as usize] = self.flags[rule as usize] & COSTLY | RETIRED;
        self.undo.push(Undo::Retired(rule));
    }

    #[inline]
    pub fn descend(&mut self) -> Mark {
        self.depth += 1;
        Mark(self.trail.len(), self.undo.len())
    }

    /// Undoes the newest `descend`, and forgets what was waiting to run.
    #[inline]
    pub fn ascend(&mut self, mark: Mark) {
        self.depth -= 1;
        self.newly_fixed.clear();
        while self.next_moved().is_some() {}
        while let Some(rule) = self.dequeue() {
            self.flags[rule as usize] &= !QUEUED;
        }
        for saved in self.trail[mark.0..].iter().rev() {
            let slot = &mut self.slots[saved.x as usize];
            (slot.min, slot.max, slot.bits, slot.saved_at) =
                (saved.min, saved.max, saved.bits, saved.saved_at);
        }
        self.trail.truncate(mark.0);
        for &undo in self.undo[mark.1..].iter().rev() {
            match undo {
                Undo::Retired(rule) => self.flags[rule as usize] &= !RETIRED,
                Undo::Word(at, word) => self.words[at as usize] = word,
                Undo::Progress(rule, count) => self.progress[rule as usize] = count,
                Undo::Sparse(at) => {
                    self.old_sparse.pop().into_iter().for_each(|old| self.sparse[at as usize] = old)
                }
            }
        }
        self.undo.truncate(mark.1);
    }

    #[inline(always)]
    fn update(&mut self, x: Var, min: i64, max: i64, bits: u64) {
        let slot = &mut self.slots[x as usize];
        if slot.saved_at != self.depth {
            self.trail.push(Saved {
                min: slot.min,
                max: slot.max,
                bits: slot.bits,
                x,
                saved_at: slot.saved_at,
            });
            slot.saved_at = self.depth;
        }
        let moves = (u8::from(min != slot.min) * MIN_MOVED) | (u8::from(max != slot.max) * MAX_MOVED);
        let is_hole = moves == 0;
        if slot.moves == 0 && !is_hole {
            self.moved.push_back(x);
        }
        slot.moves |= moves;
        (slot.min, slot.max, slot.bits) = (min, max, bits);
        self.changes += 1;
        if min == max {
            self.newly_fixed.push(x);
        }
        if slot.watchers[0] != slot.watchers[3] {
            let event = usize::from(min != max) + usize::from(is_hole);
            let (from, to) = (slot.watchers[event], slot.watchers[3]);
            self.wake(from, to, event == Event::Any as usize);
        }
    }

    #[inline]
    fn wake(&mut self, from: u32, to: u32, is_hole: bool) {
        let asleep = QUEUED | RETIRED | if is_hole { IGNORES_HOLES } else { 0 };
        for &rule in &self.watchers[from as usize..to as usize] {
            let flags = &mut self.flags[rule as usize];
            if *flags & asleep == 0 {
                *flags |= QUEUED;
                if *flags & COSTLY == 0 { self.cheap.push_back(rule) } else { self.costly.push_back(rule) }
            }
        }
    }

    /// Takes some of its bits from a `Word`.
    #[inline(always)]
    fn keep_bits(&mut self, x: Var, base: i64, bits: u64) -> Pruned {
        require(bits != 0)?;
        self.update(x, base + i64::from(bits.trailing_zeros()), base + i64::from(bits.ilog2()), bits);
        Ok(())
    }

    /// The nearest value to one within the bounds, at or above it, or else at or below it.
    fn nearest(&self, slot: &Slot, value: i64, is_above: bool) -> i64 {
        if slot.holes == Holes::Sparse {
            let (below, above) = self.sparse[slot.bits as usize].around(value);
            return if is_above { above } else { below };
        }
        let (words, offset) = (&self.words[slot.bits as usize..], (value - slot.base) as usize);
        let mut at = offset / 64;
        let mut word =
            words[at] & if is_above { u64::MAX << (offset % 64) } else { u64::MAX >> (63 - offset % 64) };
        while word == 0 {
            at = if is_above { at + 1 } else { at - 1 };
            word = words[at];
        }
        slot.base + at as i64 * 64 + i64::from(if is_above { word.trailing_zeros() } else { word.ilog2() })
    }

    #[inline(never)]
    fn raise_min(&mut self, x: Var, bound: i64) -> Pruned {
        let slot = &self.slots[x as usize];
        require(bound <= slot.max)?;
        if slot.holes == Holes::Word {
            return self.keep_bits(x, slot.base, slot.bits & u64::MAX << (bound - slot.base));
        }
        self.update(x, self.nearest(slot, bound, true), slot.max, slot.bits);
        Ok(())
    }

    #[inline(never)]
    fn lower_max(&mut self, x: Var, bound: i64) -> Pruned {
        let slot = &self.slots[x as usize];
        require(bound >= slot.min)?;
        if slot.holes == Holes::Word {
            return self.keep_bits(x, slot.base, slot.bits & u64::MAX >> (63 - (bound - slot.base)));
        }
        self.update(x, slot.min, self.nearest(slot, bound, false), slot.bits);
        Ok(())
    }

    /// `remove` for a variable that is not a `Word`.
    #[inline(never)]
    fn remove_widely(&mut self, x: Var, value: i64) -> Pruned {
        let Slot { min, max, bits, base, holes, .. } = self.slots[x as usize];
        if !self.contains(x, &value) {
            return Ok(());
        } else if value == min {
            return self.raise_min(x, value + 1);
        } else if value == max {
            return self.lower_max(x, value - 1);
        } else if holes == Holes::Words {
            let at = bits as usize + (value - base) as usize / 64;
            self.undo.push(Undo::Word(at as u32, self.words[at]));
            self.words[at] &= !(1 << ((value - base) % 64));
        } else {
            self.undo.push(Undo::Sparse(bits as u32));
            self.old_sparse.push(self.sparse[bits as usize].clone());
            self.sparse[bits as usize].punch(value);
        }
        self.update(x, min, max, bits);
        Ok(())
    }

    #[inline(never)]
    fn wide_window(&self, slot: &Slot, base: i64) -> u64 {
        let inside = run_of_bits(slot.min.saturating_sub(base), slot.max.saturating_sub(base));
        if inside == 0 {
            return 0;
        } else if slot.holes == Holes::Sparse {
            return inside & self.sparse[slot.bits as usize].window(&base);
        }
        let offset = (base - slot.base).max(0);
        let at = slot.bits as usize + offset as usize / 64;
        let pair = u128::from(self.words[at + 1]) << 64 | u128::from(self.words[at]);
        inside & shifted((pair >> (offset % 64)) as u64, slot.base + offset - base)
    }
}

impl Store for State {
    type N = i64;

    #[inline(always)]
    fn min(&self, x: Var) -> i64 {
        self.slots[x as usize].min
    }

    #[inline(always)]
    fn max(&self, x: Var) -> i64 {
        self.slots[x as usize].max
    }

    #[inline(always)]
    fn contains(&self, x: Var, &value: &i64) -> bool {
        let slot = &self.slots[x as usize];
        let offset = value.wrapping_sub(slot.base) as u64;
        match slot.holes {
            Holes::Word => offset < 64 && slot.bits >> offset & 1 == 1,
            _ if value < slot.min || value > slot.max => false,
            Holes::Words => self.words[(slot.bits + offset / 64) as usize] >> (offset % 64) & 1 == 1,
            Holes::Sparse => self.sparse[slot.bits as usize].contains(&value),
        }
    }

    fn domain(&self, x: Var) -> Domain<i64> {
        let slot = &self.slots[x as usize];
        if slot.holes == Holes::Sparse {
            let mut domain = self.sparse[slot.bits as usize].clone();
            domain.raise_min(slot.min);
            domain.lower_max(slot.max);
            return domain;
        }
        let runs = (slot.min..=slot.max).step_by(64).flat_map(|base| {
            let bits = self.window(x, &base);
            let ends = positions(bits & !(bits << 1)).zip(positions(bits & !(bits >> 1)));
            ends.map(move |(low, high)| (base + low as i64, base + high as i64))
        });
        Domain::from_rising(runs).unwrap_or(Domain::single(slot.min))
    }

    #[inline]
    fn size(&self, x: Var) -> i64 {
        let slot = &self.slots[x as usize];
        let count = |base: i64| i64::from(self.wide_window(slot, base).count_ones());
        match slot.holes {
            Holes::Word => slot.bits.count_ones().into(),
            Holes::Words => (slot.min..=slot.max).step_by(64).map(count).sum(),
            Holes::Sparse => self.domain(x).size(),
        }
    }

    #[inline]
    fn has_holes(&self, x: Var) -> bool {
        let slot = &self.slots[x as usize];
        match slot.holes {
            Holes::Word => slot.bits != run_of_bits(slot.min - slot.base, slot.max - slot.base),
            Holes::Words => self.size(x) <= slot.max - slot.min,
            Holes::Sparse => {
                let gaps = self.sparse[slot.bits as usize].gaps();
                gaps.get(gaps.partition_point(|gap| gap.0 < slot.min)).is_some_and(|gap| gap.0 < slot.max)
            }
        }
    }

    #[inline(always)]
    fn window(&self, x: Var, &base: &i64) -> u64 {
        let slot = &self.slots[x as usize];
        if slot.holes == Holes::Word {
            shifted(slot.bits, slot.base - base)
        } else {
            self.wide_window(slot, base)
        }
    }

    #[inline(always)]
    fn at_least(&mut self, x: Var, bound: i64) -> Pruned {
        if bound <= self.min(x) { Ok(()) } else { self.raise_min(x, bound) }
    }

    #[inline(always)]
    fn at_most(&mut self, x: Var, bound: i64) -> Pruned {
        if bound >= self.max(x) { Ok(()) } else { self.lower_max(x, bound) }
    }

    #[inline]
    fn fix(&mut self, x: Var, value: i64) -> Pruned {
        require(self.contains(x, &value))?;
        let slot = &self.slots[x as usize];
        if slot.min != slot.max {
            self.update(
                x,
                value,
                value,
                if slot.holes == Holes::Word { 1 << (value - slot.base) } else { slot.bits },
            );
        }
        Ok(())
    }

    #[inline(always)]
    fn remove(&mut self, x: Var, value: i64) -> Pruned {
        let slot = &self.slots[x as usize];
        let offset = value.wrapping_sub(slot.base) as u64;
        match slot.holes {
            Holes::Word if offset >= 64 || slot.bits >> offset & 1 == 0 => Ok(()),
            Holes::Word => self.keep_bits(x, slot.base, slot.bits & !(1 << offset)),
            _ => self.remove_widely(x, value),
        }
    }

    #[inline(always)]
    fn remove_window(&mut self, x: Var, &base: &i64, bits: u64) -> Pruned {
        let slot = &self.slots[x as usize];
        if slot.holes != Holes::Word {
            let present = bits & self.wide_window(slot, base);
            return positions(present).try_for_each(|offset| self.remove_widely(x, base + offset as i64));
        }
        let present = slot.bits & shifted(bits, base - slot.base);
        if present == 0 { Ok(()) } else { self.keep_bits(x, slot.base, slot.bits ^ present) }
    }

    fn restrict(&mut self, x: Var, domain: &Domain<i64>) -> Pruned {
        self.within(x, domain.min, domain.max)?;
        let Slot { min, max, bits, holes, .. } = self.slots[x as usize];
        if domain.gaps().is_empty() {
            return Ok(());
        } else if holes != Holes::Sparse {
            return (min..=max)
                .step_by(64)
                .try_for_each(|base| self.remove_window(x, &base, !domain.window(&base)));
        }
        let old = self.domain(x);
        let new = old.intersection(domain).ok_or(Failure::NoSolution)?;
        if new != old {
            self.update(x, new.min, new.max, bits);
            self.undo.push(Undo::Sparse(bits as u32));
            self.old_sparse.push(std::mem::replace(&mut self.sparse[bits as usize], new));
        }
        Ok(())
    }

    #[inline]
    fn progress(&self) -> usize {
        self.progress[self.running as usize]
    }

    #[inline]
    fn set_progress(&mut self, count: usize) {
        let old = std::mem::replace(&mut self.progress[self.running as usize], count);
        self.undo.push(Undo::Progress(self.running, old));
    }
}
