//! What the C library knows on Unix.

use super::Zone;

/// The processor time that this thread has used, in seconds.
pub fn cpu_time() -> f64 {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the call only writes to the `timespec` it is given.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
}

/// The zone at so many seconds since 1970.
#[allow(clippy::useless_conversion, reason = "these types have 32 bits on some systems")]
pub fn local_zone(seconds: i64) -> Option<Zone> {
    // SAFETY: zero is a valid `tm`; `localtime_r` writes only to it, and sets `tm_zone` to null
    // or to a C string that outlives this call.
    unsafe {
        let mut parts: libc::tm = std::mem::zeroed();
        if libc::localtime_r(&seconds.try_into().ok()?, &mut parts).is_null() || parts.tm_zone.is_null() {
            return None;
        }
        let name = Some(std::ffi::CStr::from_ptr(parts.tm_zone).to_string_lossy().into_owned());
        Some(Zone { offset: -i64::from(parts.tm_gmtoff), name, is_summer: parts.tm_isdst > 0 })
    }
}
