use crate::Value;
use alloc::string::String;
use core::{fmt, time::Duration};

/// Something that a client tells its observer. It displays as one line for a log.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// Bytes were sent. They are in hex, with `**` for what would give a password away.
    Sent(String),
    /// Bytes came, in the same form.
    Received(String),
    /// Nothing may be sent for this long, because of a power-on.
    Holding(Duration),
    /// `power_on`, `power_off` or `apply` read this state.
    Power(Value),
    /// `power_on` or `power_off` has had its command taken.
    Switching,
    /// A command for this setting is about to be sent.
    Changing(&'static str),
}

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Sent(hex) => write!(f, "-> {hex}"),
            Self::Received(hex) => write!(f, "<- {hex}"),
            Self::Holding(left) => write!(f, "holding for {:.1} s after power-on", left.as_secs_f32()),
            Self::Power(state) => write!(f, "power: {state}"),
            Self::Switching => f.write_str("switching"),
            Self::Changing(setting) => write!(f, "changing {setting}"),
        }
    }
}
