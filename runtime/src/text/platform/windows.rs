//! What kernel32 knows on Windows.

use std::ffi::c_void;
use std::ptr;

use super::Zone;

/// A `FILETIME`, which counts ticks: since 1601, when it is a moment.
#[derive(Default)]
#[repr(C)]
struct Ticks(u64);

const TICKS_PER_SECOND: i64 = 10_000_000;
const SECONDS_BEFORE_1970: i64 = 11_644_473_600;

/// A `SYSTEMTIME`.
type Date = [u16; 8];

/// A `TIME_ZONE_INFORMATION`. Each bias is in minutes west.
#[derive(Default)]
#[repr(C)]
struct Rules {
    bias: i32,
    winter: Season,
    summer: Season,
}

#[derive(Default)]
#[repr(C)]
struct Season {
    name: [u16; 32],
    start: Date,
    bias: i32,
}

#[link(name = "kernel32")]
unsafe extern "system" {
    safe fn GetCurrentThread() -> *mut c_void;
    fn GetThreadTimes(
        thread: *mut c_void,
        created: &mut Ticks,
        ended: &mut Ticks,
        kernel: &mut Ticks,
        user: &mut Ticks,
    ) -> i32;
    safe fn FileTimeToSystemTime(ticks: &Ticks, date: &mut Date) -> i32;
    safe fn SystemTimeToFileTime(date: &Date, ticks: &mut Ticks) -> i32;
    fn GetTimeZoneInformationForYear(year: u16, zone: *const c_void, rules: &mut Rules) -> i32;
    safe fn SystemTimeToTzSpecificLocalTime(rules: &Rules, universal: &Date, local: &mut Date) -> i32;
}

/// The processor time that this thread has used, in seconds.
pub fn cpu_time() -> f64 {
    let [mut created, mut ended, mut kernel, mut user] = <[Ticks; 4]>::default();
    // SAFETY: the handle of the current thread is always valid.
    unsafe { GetThreadTimes(GetCurrentThread(), &mut created, &mut ended, &mut kernel, &mut user) };
    (kernel.0 + user.0) as f64 / TICKS_PER_SECOND as f64
}

/// The zone at so many seconds since 1970.
pub fn local_zone(seconds: i64) -> Option<Zone> {
    let ticks = seconds.checked_add(SECONDS_BEFORE_1970)?.checked_mul(TICKS_PER_SECOND)?;
    let (mut universal, mut local, mut rules, mut shifted) = <(Date, Date, Rules, Ticks)>::default();
    let is_known = FileTimeToSystemTime(&Ticks(ticks.try_into().ok()?), &mut universal) != 0
        // SAFETY: null stands for the system's own zone.
        && unsafe { GetTimeZoneInformationForYear(universal[0], ptr::null(), &mut rules) } != 0
        && SystemTimeToTzSpecificLocalTime(&rules, &universal, &mut local) != 0
        && SystemTimeToFileTime(&local, &mut shifted) != 0;
    is_known.then(|| {
        let offset = (ticks - shifted.0 as i64) / TICKS_PER_SECOND;
        let in_force = |season: &Season| offset == 60 * i64::from(rules.bias + season.bias);
        let is_summer = in_force(&rules.summer) && !in_force(&rules.winter);
        let name = if is_summer { &rules.summer.name } else { &rules.winter.name };
        let name = name.split(|&unit| unit == 0).next().map(String::from_utf16_lossy);
        Zone { offset, name, is_summer }
    })
}
