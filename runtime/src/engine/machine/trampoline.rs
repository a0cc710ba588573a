//! The loop that runs everything, and the safe points at which it refuels.
//!
//! Compiled functions call one another directly, each burning a unit of fuel, and return here when
//! it runs out. The runtime's own steps always return to its loop, so the native stack stays bounded
//! whether or not tail calls become jumps.

use std::sync::atomic::Ordering;

use rustc_hash::FxHashMap;

use super::Machine;
use super::memory::Shortage;
use super::query::{Limit, Stop};
use super::stack::Label;
use crate::engine::database::PredicateId;
use crate::engine::interpreter::Visit;
use crate::store::cell::Cell;
use crate::text::platform::{IS_LEAN, Instant};

/// The heap cells, and the stack cells, that one unit of fuel pays for.
pub const CELLS_PER_FUEL: usize = 16;

pub const MOST_FUEL: usize = 2048;

/// The grant while calls are seen to use the native stack, as in a debug build.
const CAUTIOUS_FUEL: usize = 16;

/// How often that may double. WebAssembly hides its stack, so there the grant is one that any browser's
/// can take: with a few calls that are no jumps in a module that hornc builds, and with all in any other.
const DOUBLINGS: u32 = match (cfg!(target_family = "wasm"), IS_LEAN) {
    (false, _) => 7,
    (true, true) => 5,
    (true, false) => 3,
};

/// The fuel that code which allocates nothing may burn past its grant, between looks at the limits.
const OVERDRAFT: i64 = 1 << 12;

/// What to do next. The registers and the continuation are in the machine.
///
/// Each operand is one whole word, so that a step is passed in two registers and not through memory.
#[derive(Clone, Copy)]
pub enum Step {
    Enter(&'static Label),
    Call(PredicateId),
    /// Go to the continuation.
    Proceed,
    Fail,
    /// Call a predicate that is defined by clauses.
    Clauses(PredicateId),
    /// Go through a predicate's clauses, for which there is room.
    Visit(Visit),
    /// Take the runtime's alternative in `retried`.
    Retry,
    /// Call one of the program's links, for compiled code.
    Linked(usize),
    /// Throw `ball`.
    Throw,
    /// The query has an answer.
    Answer,
    NoMoreAnswers,
    /// The query ends with `ball` uncaught.
    Uncaught,
    Halt(isize),
    Exceeded(Limit),
}

impl Step {
    /// Whether a safe point can come before it.
    #[inline(always)]
    pub(crate) fn can_wait(self) -> bool {
        !matches!(self, Step::Clauses(_) | Step::Visit(_) | Step::Retry | Step::Linked(_) | Step::Throw)
    }
}

pub struct Meter {
    /// The fuel at the last safe point.
    granted: i64,
    burnt: u64,
    /// The count of that at which even a safe point that wakes goals looks at memory.
    memory_due: u64,
    /// Where the native stack stood when compiled code last parked.
    pub parked_at: usize,
    /// How many runs of compiled code have used no native stack, unless one has used some.
    flat_runs: Option<u32>,
    /// The most fuel that compiled code may start with, going by that.
    trusted: i64,

    /// While a profile is recorded, how many safe points have come at a call of each predicate.
    pub samples: Option<FxHashMap<PredicateId, u64>>,
    /// The profiler's, if the program is being sampled.
    pub(crate) watcher: Option<fn(&mut Machine, Moment)>,
}

/// When a watcher is called.
#[cfg_attr(not(all(target_os = "linux", target_env = "gnu")), allow(dead_code))]
pub(crate) enum Moment {
    /// The stack is about to move.
    Moving,
    /// A safe point is over, and this is next.
    SafePoint(Step),
}

impl Default for Meter {
    fn default() -> Meter {
        Meter {
            granted: -1,
            burnt: 0,
            memory_due: 0,
            parked_at: 0,
            flat_runs: Some(0),
            trusted: CAUTIOUS_FUEL as i64,
            samples: None,
            watcher: None,
        }
    }
}

/// The depth of the native stack, to within a frame.
#[inline(always)]
pub fn native_stack() -> usize {
    let probe = 0_u8;
    std::ptr::from_ref(std::hint::black_box(&probe)).addr()
}

impl Machine {
    /// Burns a unit of fuel, and tells whether there was none.
    #[inline(always)]
    pub fn out_of_fuel(&mut self) -> bool {
        self.fuel -= 1;
        self.fuel < 0
    }

    /// Pays for a clause that allocates more than its call did.
    #[inline(always)]
    pub fn burn(&mut self, units: i64) {
        self.fuel -= units;
    }

    /// Takes a unit that the debugger has burnt off the count of inferences.
    pub(crate) fn discount(&mut self) {
        self.meter.burnt = self.meter.burnt.saturating_sub(1);
    }

    pub(crate) fn burn_uncounted(&mut self) {
        self.burn(1);
        self.discount();
    }

    #[inline(always)]
    pub(crate) fn is_overdrawn(&self) -> bool {
        self.fuel < -OVERDRAFT
    }

    /// Counts the fuel that has been burnt, and leaves none.
    fn empty_fuel(&mut self) {
        (self.meter.burnt, self.meter.granted, self.fuel) = (self.inferences(), -1, -1);
    }

    /// Tells whether the limits let the next safe point wait.
    pub(crate) fn settle_overdraft(&mut self) -> bool {
        self.empty_fuel();
        let limits = &self.world.limits;
        self.exceeded_limit().is_none()
            && limits.inference_alarm.is_none_or(|due| self.meter.burnt < due)
            && limits.alarms.iter().flatten().all(|due| Instant::now() < *due)
    }

    pub fn inferences(&self) -> u64 {
        self.meter.burnt + (self.meter.granted - (self.fuel << 34 >> 34)) as u64
    }

    /// How many registers `step` reads.
    pub(super) unsafe fn registers(&self, step: Step) -> usize {
        match step {
            Step::Enter(label) => label.registers.into(),
            Step::Call(predicate) => self.database[predicate].functor.arity(),
            // SAFETY: invariant "well-formed stack".
            Step::Proceed => unsafe { self.frame.label() }.registers.into(),
            _ => 0,
        }
    }

    /// Runs the newest query until it answers or ends.
    pub(super) unsafe fn run(&mut self, mut step: Step) -> Result<bool, Stop> {
        let native_base = native_stack();
        loop {
            // SAFETY: each step leaves the registers that the next one reads, and upholds the
            // invariants of `stack`.
            unsafe {
                step = self.run_on_fuel(step);
                if self.fuel < 0 && step.can_wait() {
                    step = self.safe_point(step, native_base);
                }
                step = match step {
                    Step::Throw => self.throw(),
                    Step::Answer => return Ok(true),
                    Step::NoMoreAnswers => return Ok(false),
                    Step::Uncaught => return Err(Stop::Exception(self.ball.clone())),
                    Step::Halt(status) => return Err(Stop::Halt(status as i32)),
                    Step::Exceeded(limit) => return Err(Stop::Limit(limit)),
                    _ => step,
                };
            }
        }
    }

    #[inline(always)]
    pub(crate) unsafe fn enter(&mut self, label: &'static Label) -> Step {
        // SAFETY: the registers hold what the label takes.
        unsafe {
            if let Some(action) = label.action {
                return action(self);
            }
            if self.fuel > self.meter.trusted {
                self.meter.granted -= self.fuel - self.meter.trusted;
                self.fuel = self.meter.trusted;
            }
            let [a0, a1, a2, ..] = self.args;
            (label.code)(self, self.heap_top, self.frame, a0, a1, a2);
        }
        self.next
    }

    /// Returns to the state that the newest choice point saved.
    #[inline(always)]
    pub(crate) unsafe fn restore_state(&mut self) {
        let choice = self.choice;
        // SAFETY: invariant "well-formed stack".
        unsafe {
            self.unwind_trail(choice.saved().trail);
            self.heap_top = choice.saved().heap.max(self.heap_floor);
            self.frame = choice.header().frame;
        }
    }

    /// `restore_state`, and takes the choice point off the stack.
    #[inline(always)]
    pub(crate) unsafe fn restore_choice(&mut self) {
        self.retried = self.choice;
        // SAFETY: invariant "well-formed stack".
        unsafe {
            self.restore_state();
            self.store.set_choice(self.store.choice.saved().previous);
        }
    }

    #[inline(always)]
    pub(crate) unsafe fn backtrack(&mut self) -> Step {
        // SAFETY: invariant "well-formed stack"; three cells follow any choice point's header.
        unsafe {
            self.restore_choice();
            let label = self.retried.header().label;
            if label.stays {
                self.store.set_choice(self.retried);
            }
            if label.action.is_none() {
                self.args
                    .as_mut_ptr()
                    .cast::<[Cell; 3]>()
                    .write(self.retried.slots().cast::<[Cell; 3]>().read());
            }
            self.fuel -= 1;
            self.enter(label)
        }
    }

    pub(crate) fn exceeded_limit(&self) -> Option<Limit> {
        let limits = &self.world.limits;
        if limits.cancel.as_ref().is_some_and(|cancel| cancel.load(Ordering::Relaxed)) {
            Some(Limit::Cancelled)
        } else if limits.inferences.is_some_and(|most| self.meter.burnt >= most) {
            Some(Limit::Inferences)
        } else {
            limits.deadline.is_some_and(|deadline| Instant::now() >= deadline).then_some(Limit::Time)
        }
    }

    pub(crate) fn alarm_rings(&mut self) -> bool {
        let is_due = |time: &mut Instant| Instant::now() >= *time;
        self.world.limits.alarms.iter_mut().any(|alarm| alarm.take_if(is_due).is_some())
    }

    /// Wakes delayed goals, checks the limits, collects, and grants fuel.
    #[cold]
    unsafe fn safe_point(&mut self, mut step: Step, native_base: usize) -> Step {
        self.watch_native_stack(native_base);
        self.empty_fuel();
        if let (Some(samples), Step::Call(link)) = (&mut self.meter.samples, step) {
            *samples.entry(self.database[link].target.unwrap_or(link)).or_default() += 1;
        }
        // SAFETY: the registers that `step` reads are live, and the stack's reserve has room to
        // suspend it.
        unsafe {
            if let Some(equation) = self.cycle.take() {
                return self.raise(|m| {
                    let sides: Vec<_> =
                        m.load(&equation).as_compound().into_iter().flat_map(|it| it.args()).collect();
                    m.formal("occurs_check", &[], &sides)
                });
            }
            if let Step::Fail = step {
                self.recover_continuation();
            }
            if self.withdrawn.is_on_stack {
                step = self.replace_withdrawn(step);
            }
            let has_woken = self.has_woken_goals();
            if has_woken {
                step = self.wake(step);
            }
            // Goals may wake at every step, and memory needs a look only as often as it would get otherwise.
            let room = if has_woken && self.meter.burnt < self.meter.memory_due && self.has_spare_memory() {
                Ok(())
            } else {
                self.meter.memory_due = self.meter.burnt + MOST_FUEL as u64;
                self.manage_memory(self.registers(step))
            };
            if let Step::Answer | Step::NoMoreAnswers | Step::Uncaught | Step::Halt(_) | Step::Exceeded(_) =
                step
            {
                return step;
            }
            match (room, self.exceeded_limit()) {
                (_, Some(limit)) => return Step::Exceeded(limit),
                (Err(Shortage::Final), _) => return Step::Exceeded(Limit::Memory),
                (Err(Shortage::Recoverable), _) => return self.raise(|m| m.resource_error("memory")),
                _ if self.alarm_rings() => {
                    return self.raise(|m| super::Error::Ball(m.atom("time_limit_exceeded")));
                }
                _ if self.world.limits.inference_alarm.take_if(|due| self.meter.burnt >= *due).is_some() => {
                    return self.raise(|m| super::Error::Ball(m.atom("inference_limit_exceeded")));
                }
                _ => {}
            }
        }
        self.refuel();
        self.tell_watcher(Moment::SafePoint(step));
        step
    }

    /// Learns whether compiled calls are jumps, from how deep the native stack was when they parked.
    fn watch_native_stack(&mut self, native_base: usize) {
        let parked_at = std::mem::take(&mut self.meter.parked_at);
        if parked_at != 0 {
            let depth = native_base.abs_diff(parked_at);
            let flat = self.meter.flat_runs.filter(|_| depth < 32 << 10 && !cfg!(debug_assertions));
            self.meter.flat_runs =
                flat.map(|runs| if depth < 1 << 10 { runs.saturating_add(1) } else { runs / 2 });
            self.meter.trusted =
                (CAUTIOUS_FUEL << (self.meter.flat_runs.unwrap_or(0) / 2).min(DOUBLINGS)) as i64;
        }
    }

    pub(super) fn tell_watcher(&mut self, moment: Moment) {
        if let Some(watcher) = self.meter.watcher {
            watcher(self, moment);
        }
    }

    /// A grant that varies does not keep step with a loop.
    fn short_grant(&self) -> usize {
        16 + (self.meter.burnt.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 59) as usize
    }

    /// Has the next safe point come soon. No fuel has been burnt since the last.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    pub(crate) fn shorten_grant(&mut self) {
        self.fuel = self.fuel.min(self.short_grant() as i64);
        self.meter.granted = self.fuel;
    }

    fn refuel(&mut self) {
        let most = match self.meter.samples {
            _ if self.is_verifying => 1,
            Some(_) => self.short_grant(),
            None => MOST_FUEL,
        };
        let last = self.world.limits.inferences.into_iter().chain(self.world.limits.inference_alarm).min();
        let allowed = last.map_or(u64::MAX, |most| most.saturating_sub(self.meter.burnt));
        self.fuel = (most.min(self.affordable_fuel()) as u64).min(allowed) as i64;
        self.meter.granted = self.fuel;
    }
}
