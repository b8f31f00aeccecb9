//! The computer's clock. It goes on through a suspend, so that what was waiting has grown old by then.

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

#[cfg(not(unix))]
pub(crate) fn now() -> Time {
    static START: std::sync::LazyLock<std::time::Instant> = std::sync::LazyLock::new(std::time::Instant::now);
    Time::ZERO + START.elapsed()
}
