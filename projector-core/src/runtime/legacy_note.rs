//! Reads the note in which earlier releases passed the hold and an unconfirmed power command to the next run.
//!
//! It is a line of numbers. The first four are when these end, in milliseconds since 1970: the hold, the memory of an
//! unconfirmed power-on, the settling time, and the wait for unanswered requests. The codes of those requests follow.
//! Then may come the evidence for the power command, and when the memory of a power-off ends.

use crate::engine::power_sequence::PowerTarget;
use crate::engine::{DeviceSnapshot, Evidence, PowerSnapshot, UnconfirmedChange};
use crate::time::Time;
use std::time::{Duration, UNIX_EPOCH};

const ACKNOWLEDGED: u64 = 256;
const SEEN: u64 = 257;

pub(super) struct LegacyNote {
    pub device: DeviceSnapshot,
    pub has_outstanding: bool,
}

pub(super) fn parse(text: &str, now: Time) -> Option<LegacyNote> {
    let numbers: Vec<u64> = text.split_whitespace().map(|word| word.parse().ok()).collect::<Option<_>>()?;
    let ([hold, power_on, settling, outstanding], rest) = numbers.split_first_chunk()?;
    let wall_time = UNIX_EPOCH.elapsed().ok()?;
    let on_boot_clock = |end: &u64| Some(now + Duration::from_millis(*end).checked_sub(wall_time)?);
    let evidence = match (rest.contains(&SEEN), rest.contains(&ACKNOWLEDGED)) {
        (true, _) => Evidence::Seen,
        (false, true) => Evidence::Acknowledged,
        (false, false) => Evidence::Nothing,
    };
    let (hold_until, settling_until) = (on_boot_clock(hold), on_boot_clock(settling));
    let mut power = PowerSnapshot { hold_until, settling_until, ..PowerSnapshot::default() };
    let power_off = rest.iter().find(|number| **number > SEEN);
    for (target, end) in [(PowerTarget::Off, power_off), (PowerTarget::On, Some(power_on))] {
        let Some(expiry) = end.and_then(on_boot_clock) else { continue };
        let since = expiry - UnconfirmedChange::lifetime(target);
        // A command from the future means that the wall clock has been set back since.
        if since <= now {
            power.change = Some(UnconfirmedChange { target, since, evidence });
        }
    }
    let device = DeviceSnapshot { power, ..DeviceSnapshot::default() };
    Some(LegacyNote { device, has_outstanding: on_boot_clock(outstanding).is_some() })
}
