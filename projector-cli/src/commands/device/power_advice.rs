//! A projector gives no reason when it refuses a command or ignores one. The power state is the usual cause, so the
//! command reads it, and gives advice for that state in place of the error's general advice.

use crate::error::CliError;
use projector_core::vocabulary::POWER;
use projector_core::{Error, ErrorKind, PowerState, Projector, Quirk};

/// `request` is what failed, as in "to set volume".
pub fn explain_by_power_state(error: Error, request: &str, projector: &mut Projector) -> CliError {
    let answers_in_standby = !projector.model().has(Quirk::SilentStandby);
    let what = match (error.kind(), error.reason()) {
        (ErrorKind::Refused, None) => format!("the projector refused {request} (01)"),
        (ErrorKind::NoReply, None) if error.may_have_run() && answers_in_standby => {
            format!("the projector gave no reply when told {request}")
        }
        _ => return error.into(),
    };
    let why = match projector.get(POWER).ok().as_ref().and_then(PowerState::of) {
        Some(PowerState::Standby) => "it is in standby; switch it on first, with `projector on --wait`",
        _ if error.may_have_run() => return error.into(),
        Some(PowerState::Cooling) => "it is cooling down; switch it on again first, with `projector on --wait`",
        Some(PowerState::WarmingUp) => "it is warming up; try again in a minute, or use `projector apply`, which waits",
        Some(PowerState::On) => "it is on, so this does not apply to its present input, or it has only just come on",
        _ => return error.into(),
    };
    CliError { message: format!("{what}: {why}"), ..error.into() }
}
