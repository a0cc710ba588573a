//! A crate that a user builds for WebAssembly. It must need no imports.

use hornc_runtime::{Error, Options};

hornc_macro::prolog! {
    pub struct Numbers;

    %! total(+Count:integer, -Sum:integer) is det.
    total(0, 0) :- !.
    total(Count, Sum) :- Less is Count - 1, total(Less, Rest), Sum is Rest + Count.

    %! spin is det.
    spin :- spin.
}

#[unsafe(no_mangle)]
pub extern "C" fn total(count: i32) -> f64 {
    let mut numbers = Numbers::new().unwrap();
    assert!(numbers.query("statistics(cputime, _), _ is random(9), writeln(lost)").holds().unwrap());
    numbers.total(count.into()).unwrap() as f64
}

/// With no clock a time limit is refused, and with one it is kept.
#[cfg(target_family = "wasm")]
#[unsafe(no_mangle)]
pub extern "C" fn keeps_time() -> bool {
    use std::sync::atomic::{AtomicU32, Ordering};

    static READINGS: AtomicU32 = AtomicU32::new(0);
    let spin = || Numbers::with_options(Options::new().time_limit(std::time::Duration::from_secs(1)))?.spin();
    let is_refused = spin().is_err_and(|error| error.to_string().contains("set_clock"));
    hornc_runtime::set_clock(|| READINGS.fetch_add(1, Ordering::Relaxed).into());
    is_refused && matches!(spin(), Err(Error::TimeLimit))
}
