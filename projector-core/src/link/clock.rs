//! The boot clock: the time since the computer started. Every process reads the same, nobody can set it, and it goes on
//! through a suspend, so that a call which was waiting has expired by then.

use crate::time::Time;

#[cfg(unix)]
pub(crate) fn now() -> Time {
    use rustix::time::{ClockId, clock_gettime};
    // Linux's monotonic clock stands still in a suspend, and macOS's does not.
    #[cfg(target_os = "linux")]
    const CLOCK: ClockId = ClockId::Boottime;
    #[cfg(not(target_os = "linux"))]
    const CLOCK: ClockId = ClockId::Monotonic;
    Time::ZERO + clock_gettime(CLOCK).try_into().unwrap_or_default()
}

/// `Instant` reads this counter too, but does not give its value.
#[cfg(windows)]
#[allow(unsafe_code, reason = "no safe wrapper gives the counter's value")]
pub(crate) fn now() -> Time {
    use windows_sys::Win32::System::Performance::{QueryPerformanceCounter, QueryPerformanceFrequency};
    let (mut ticks, mut ticks_per_second) = (0, 0);
    // SAFETY: each call writes one i64 through its pointer.
    unsafe {
        QueryPerformanceCounter(&raw mut ticks);
        QueryPerformanceFrequency(&raw mut ticks_per_second);
    }
    let nanoseconds = i128::from(ticks) * 1_000_000_000 / i128::from(ticks_per_second.max(1));
    Time::ZERO + std::time::Duration::from_nanos(nanoseconds.try_into().unwrap_or_default())
}
