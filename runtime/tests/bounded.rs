//! One step of a program, however large its numbers or its answer, stays within the host's limits.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::time::Duration;

use hornc_runtime::{Engine, Error, Options, Result};

/// Without a limit, each takes from many seconds to hours. X and Y have some 15 million digits.
const VAST: [&str; 13] = [
    "M is X >> 49600000, _ is powm(3, M, M + 2)",
    "_ is 3 ** 200000000",
    "_ is X * Y * X * Y",
    "_ is X // (Y >> 25000000)",
    "_ is X mod (Y >> 25000000)",
    "_ is gcd(X, Y)",
    "nth_integer_root_and_remainder(3, X, _, _)",
    "atom_length(X, _)",
    "format(string(_), '~d', [X])",
    "term_to_atom(f(X), _)",
    "format(atom(A), '~*c', [15000000, 0'7]), atom_number(A, _)",
    "format(atom(A), '~*c', [15000000, 0'7]), term_to_atom(_, A)",
    "repeat, catch(_ is gcd(X, Y), _, true), fail",
];
const NUMBERS: &str = "X is (1 << 50000000) // 1000003, Y is X xor (X >> 7) xor (X // 999983)";

#[test]
fn arithmetic_gives_way_to_a_time_limit() -> Result<()> {
    let mut engine = Engine::with_options(Options::new().time_limit(Duration::from_millis(700)))?;
    for goal in VAST {
        let outcome = engine.query(&format!("{NUMBERS}, {goal}")).holds();
        assert!(matches!(outcome, Err(Error::TimeLimit)), "{goal} gave {outcome:?}");
    }
    Ok(())
}

#[test]
fn arithmetic_gives_way_to_an_alarm_and_to_cancelling() -> Result<()> {
    let (mut engine, endless) = (Engine::new()?, "M is (1 << 400000) - 3, _ is powm(3, M, M + 2)");
    let timed = format!("catch((call_with_time_limit(0.05, ({endless})), fail), time_limit_exceeded, true)");
    assert!(engine.query(&timed).holds()?);
    let handle = engine.cancel_handle();
    std::thread::spawn(move || {
        std::thread::sleep(Duration::from_millis(100));
        handle.cancel();
    });
    assert!(matches!(engine.query(endless).holds(), Err(Error::Cancelled)));
    Ok(())
}

#[test]
fn the_digits_of_an_answer_give_way_to_a_time_limit() -> Result<()> {
    let mut engine = Engine::with_options(Options::new().time_limit(Duration::from_millis(200)))?;
    let error = engine.query("X is 1 << 100000000").first().map(drop).unwrap_err();
    assert!(error.to_string().contains("time"), "{error}");
    Ok(())
}

#[test]
fn copying_an_answer_out_stays_within_the_memory_limit() -> Result<()> {
    const LIMIT: usize = 8 << 20;
    for goal in [
        "numlist(1, 400000, L)",
        "length(L, 200000)",
        "findall(f(N), between(1, 100000, N), L)",
        "numlist(1, 100000, _Start), append(_Start, _, L)",
        "numlist(1, 3000, _All), tails(_All, L)",
    ] {
        let mut engine = Engine::with_options(Options::new().memory_limit(LIMIT))?;
        engine.consult("tails([], []).\ntails([H|T], [[H|T]|More]) :- tails(T, More).")?;
        assert!(engine.query(&format!("\\+ \\+ ({goal})")).holds()?, "{goal}");
        HELD.set((0, 0));
        let error = engine.query(goal).first().map(drop).unwrap_err();
        assert!(error.to_string().contains("memory"), "{goal}: {error}");
        assert!(HELD.get().1 < 2 * LIMIT as isize, "{goal} took {} bytes", HELD.get().1);
    }
    Ok(())
}

thread_local! {
    /// The bytes that this thread holds, and the most that it has held.
    static HELD: Cell<(isize, isize)> = const { Cell::new((0, 0)) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn count(change: isize) {
    let (now, most) = HELD.get();
    HELD.set((now + change, most.max(now + change)));
}

// SAFETY: every call goes on to the system's allocator as it came.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        // SAFETY: as above.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        // SAFETY: as above.
        unsafe { System.dealloc(pointer, layout) }
    }
}
