//! Samples a running program. A timer of processor time interrupts it, and the handler logs the native stack.
//!
//! Compiled code keeps its continuation in a register, where the handler cannot find it. So the next few safe
//! points, which are made to come soon, log theirs.
//!
//! Invariant "watched machine": `MACHINE` is null or the one machine, which the main thread runs and never frees, and
//! `STACK` is empty or its stack. The handler takes no lock and allocates nothing.

use std::ffi::{c_int, c_void};
use std::fs::{File, OpenOptions};
use std::io::{self, Write};
use std::process::ExitCode;
use std::ptr;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicPtr, AtomicUsize};

use rustc_hash::FxHashMap;

use super::LOG_VARIABLE;
use super::log::{Kind, SAFE_POINTS_FOR_EACH_SAMPLE};
use crate::engine::image::Program;
use crate::engine::machine::{Machine, Moment, Part, Run};
use crate::hosts::executable;
use crate::predicates::builtins::TOPICS;
use crate::text::platform::Instant;

/// The kernel rounds this up to its tick.
const PERIOD_MICROS: libc::suseconds_t = 1000;
/// After each so many samples, half as many are taken, so that the log of a long run stays small.
const SAMPLES_AT_EACH_RATE: usize = 4096;

const FRAMES_FOR_EACH_SAFE_POINT: usize = 100;
const MOST_NATIVE_FRAMES: usize = 40;
/// Naming the rules goes through the whole database, and may take one part in so many of the time.
const NAMING_SHARE: u32 = 100;

static LOG: OnceLock<File> = OnceLock::new();
static MACHINE: AtomicPtr<Machine> = AtomicPtr::new(ptr::null_mut());
static STACK: [AtomicUsize; 2] = [const { AtomicUsize::new(0) }; 2];
static TICKS: AtomicUsize = AtomicUsize::new(0);
static SAMPLES: AtomicUsize = AtomicUsize::new(0);
/// The processor time at the last sample, in microseconds.
static SAMPLED_AT: AtomicUsize = AtomicUsize::new(0);
static SAFE_POINTS_WANTED: AtomicUsize = AtomicUsize::new(0);

unsafe extern "C" {
    fn _Unwind_Backtrace(each: extern "C" fn(*mut c_void, *mut c_void) -> c_int, data: *mut c_void) -> c_int;
    fn _Unwind_GetIPInfo(context: *mut c_void, is_interrupted: *mut c_int) -> usize;
}

/// As `executable::main`.
pub fn main(program: &'static Program, memory_limit: Option<usize>) -> ExitCode {
    let path = std::env::var_os(LOG_VARIABLE).unwrap_or_default();
    let status = executable::main_with(program, memory_limit, |process| {
        let log = OpenOptions::new().append(true).open(&path);
        log.and_then(|log| start(&mut process.engine.machine, log)).map_err(crate::Error::Io)?;
        let outcome = process.run_compiled();
        name_rules(&mut process.engine.machine);
        outcome
    });
    let _ = set_timer(0);
    status
}

fn start(machine: &mut Machine, log: File) -> io::Result<()> {
    let mut words = Vec::new();
    add(&mut words, Kind::Labels, machine.image.entries.iter().map(|&label| ptr::from_ref(label).addr()));
    for builtin in TOPICS.iter().flat_map(|(_, builtins)| *builtins) {
        let address = match builtin.run {
            Run::Deterministic(function) => function as usize,
            Run::Control(action) => action as usize,
        };
        add(&mut words, Kind::Builtin, [address, builtin.arity].into_iter().chain(bytes(builtin.name)));
    }
    LOG.get_or_init(|| log);
    write(&words);
    machine.meter.watcher = Some(watch);
    MACHINE.store(machine, SeqCst);
    // The unwinder sets itself up at its first use, which is no work for a handler.
    Record::new(Kind::Sample).push_native_stack();
    SAMPLED_AT.store(processor_micros(), Relaxed);
    // SAFETY: zeros are an empty `sigaction`, and invariant "watched machine".
    let installed = unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        (action.sa_sigaction, action.sa_flags) = (on_tick as extern "C" fn(c_int) as usize, libc::SA_RESTART);
        libc::sigaction(libc::SIGPROF, &action, ptr::null_mut())
    };
    if installed == 0 { set_timer(PERIOD_MICROS) } else { Err(io::Error::last_os_error()) }
}

fn set_timer(micros: libc::suseconds_t) -> io::Result<()> {
    let period = libc::timeval { tv_sec: 0, tv_usec: micros };
    let timer = libc::itimerval { it_interval: period, it_value: period };
    // SAFETY: it only reads `timer`.
    let status = unsafe { libc::setitimer(libc::ITIMER_PROF, &timer, ptr::null_mut()) };
    if status == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}

fn processor_micros() -> usize {
    // SAFETY: zeros are a `timespec`, which the call fills.
    let time = unsafe {
        let mut time: libc::timespec = std::mem::zeroed();
        libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time);
        time
    };
    (time.tv_sec as usize).wrapping_mul(1_000_000).wrapping_add(time.tv_nsec as usize / 1000)
}

/// One call of the system, so that the handler's records never land inside another.
fn write(words: &[usize]) {
    // SAFETY: any word is also bytes.
    let bytes = unsafe { std::slice::from_raw_parts(words.as_ptr().cast::<u8>(), size_of_val(words)) };
    LOG.get().into_iter().for_each(|mut log| _ = log.write(bytes));
}

fn bytes(text: &str) -> impl Iterator<Item = usize> {
    text.bytes().map(usize::from)
}

fn add(words: &mut Vec<usize>, kind: Kind, fields: impl IntoIterator<Item = usize>) {
    let start = words.len();
    words.extend([kind as usize, 0].into_iter().chain(fields));
    words[start + 1] = words.len() - start - 2;
}

/// A record that is made with no allocation.
struct Record {
    words: [usize; 256],
    length: usize,
    /// Whether a word was left out.
    is_full: bool,
}

impl Record {
    /// Its fixed fields are set last.
    fn new(kind: Kind) -> Record {
        let fields = if kind == Kind::Sample { 5 } else { 2 };
        Record { words: [kind as usize; _], length: 2 + fields, is_full: false }
    }

    fn push(&mut self, word: usize) {
        match self.words.get_mut(self.length) {
            Some(place) => (*place, self.length) = (word, self.length + 1),
            None => self.is_full = true,
        }
    }

    /// Leaves out the rounds of a recursion but the first.
    fn push_frame(&mut self, start: usize, frame: usize) {
        if !self.words[start.max(self.length.saturating_sub(8))..self.length].contains(&frame) {
            self.push(frame);
        }
    }

    /// Pushes an address in the instruction that was interrupted, and one in each call that led there.
    fn push_native_stack(&mut self) -> usize {
        extern "C" fn each(context: *mut c_void, data: *mut c_void) -> c_int {
            let mut is_interrupted = 0;
            // SAFETY: the unwinder's context, and the data that is passed below.
            let (address, (record, start)) = unsafe {
                (_Unwind_GetIPInfo(context, &mut is_interrupted), &mut *data.cast::<(&mut Record, usize)>())
            };
            // The frames before the interrupted one are the handler's own.
            if is_interrupted != 0 || record.length > *start {
                record.push(address.wrapping_sub(usize::from(is_interrupted == 0)));
            }
            const STOP: c_int = 4;
            if record.length - *start < MOST_NATIVE_FRAMES { 0 } else { STOP }
        }
        let start = self.length;
        // SAFETY: `each` takes just this data.
        unsafe { _Unwind_Backtrace(each, ptr::from_mut(&mut (&mut *self, start)).cast()) };
        self.length - start
    }

    fn write(&mut self, fields: &[usize]) {
        self.words[1] = self.length - 2;
        self.words[2..][..fields.len()].copy_from_slice(fields);
        write(&self.words[..self.length]);
    }
}

extern "C" fn on_tick(_: c_int) {
    let slowing = (SAMPLES.load(Relaxed) / SAMPLES_AT_EACH_RATE).min(16);
    if !TICKS.fetch_add(1, Relaxed).is_multiple_of(1 << slowing) {
        return;
    }
    SAMPLES.fetch_add(1, Relaxed);
    // SAFETY: this thread's `errno`, which the interrupted code may be about to read.
    let errno = unsafe { *libc::__errno_location() };
    let (now, mut record) = (processor_micros(), Record::new(Kind::Sample));
    let natives = record.push_native_stack();
    let (start, stack) = (record.length, STACK[0].load(SeqCst)..STACK[1].load(SeqCst));
    // SAFETY: invariant "watched machine".
    let seen =
        unsafe { Machine::glance(MACHINE.load(SeqCst), stack, |frame| record.push_frame(start, frame)) };
    let (micros, is_whole) =
        (now.wrapping_sub(SAMPLED_AT.swap(now, Relaxed)), seen.is_whole && !record.is_full);
    record.write(&[micros, seen.tried.0, seen.is_inspection.into(), is_whole.into(), natives]);
    SAFE_POINTS_WANTED.store(SAFE_POINTS_FOR_EACH_SAMPLE, Relaxed);
    // SAFETY: as above.
    unsafe { *libc::__errno_location() = errno };
}

fn watch(machine: &mut Machine, moment: Moment) {
    let Moment::SafePoint(step) = moment else { return STACK[1].store(0, SeqCst) };
    if STACK[1].load(Relaxed) == 0 {
        let stack = machine.stack_extent();
        STACK[0].store(stack.start, SeqCst);
        STACK[1].store(stack.end, SeqCst);
    }
    let wanted = SAFE_POINTS_WANTED.load(Relaxed);
    if wanted == 0 {
        return;
    }

    let mut record = Record::new(Kind::SafePoint);
    let (start, mut walked) = (record.length, 0);
    let (called, is_whole) = machine.survey(step, |frame| {
        walked += 1;
        record.push_frame(start, frame);
    });
    record.write(&[(is_whole && !record.is_full).into(), called.map_or(0, |id| id.0 + 1)]);
    // A deep stack takes long to walk, and so counts for several.
    SAFE_POINTS_WANTED.store(wanted.saturating_sub(1 + walked / FRAMES_FOR_EACH_SAFE_POINT), Relaxed);
    machine.shorten_grant();
    if machine.world.part::<Told>().due.is_none_or(|due| Instant::now() >= due) {
        name_rules(machine);
    }
}

/// What the log says already.
#[derive(Default)]
struct Told {
    /// For each predicate, whether it is dynamic.
    predicates: Vec<bool>,
    rules: FxHashMap<usize, usize>,
    due: Option<Instant>,
}

impl Part for Told {}

fn name_rules(machine: &mut Machine) {
    let (started, mut told, mut words) =
        (Instant::now(), std::mem::take(machine.world.part::<Told>()), Vec::new());
    let linked = machine.database.links.iter().zip(1..).filter_map(|(id, link)| Some(((*id)?, link)));
    let links: FxHashMap<_, usize> = linked.filter(|(id, _)| id.0 >= told.predicates.len()).collect();
    for id in machine.database.ids() {
        let predicate = &machine.database[id];
        let is_dynamic = predicate.properties.dynamic;
        if told.predicates.get(id.0) != Some(&is_dynamic) {
            told.predicates.resize(told.predicates.len().max(id.0 + 1), false);
            told.predicates[id.0] = is_dynamic;
            let [module, name] =
                [predicate.module, predicate.functor.name()].map(|it| machine.atoms.text(it));
            let link = links.get(&id).copied().unwrap_or(0);
            let numbers = [id.0, link, is_dynamic.into(), predicate.functor.arity(), module.len()];
            add(&mut words, Kind::Predicate, numbers.into_iter().chain(bytes(module)).chain(bytes(name)));
        }
        for address in machine.body_addresses(id).filter(|&it| told.rules.insert(it, id.0) != Some(id.0)) {
            add(&mut words, Kind::Rule, [address, id.0]);
        }
    }
    add(&mut words, Kind::Named, []);
    write(&words);
    told.due = Some(Instant::now() + started.elapsed() * NAMING_SHARE);
    *machine.world.part() = told;
}
