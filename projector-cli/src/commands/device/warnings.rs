//! What a call that has succeeded must still tell its user. The command and Python give the same warnings.

use projector_core::{ErrorKind, Outcome, Report, Skip, Status};

/// Names the settings whose reads got no usable reply. One that the projector declined is only unavailable.
pub fn status_warning(status: &Status) -> Option<String> {
    let mut unanswered = Vec::new();
    for (setting, value) in status {
        if value.is_err_and(|error| !matches!(error.kind(), ErrorKind::Refused | ErrorKind::Rejected)) {
            unanswered.push(setting);
        }
    }
    if unanswered.is_empty() {
        return None;
    }
    Some(format!("the status lacks {}: no usable reply; try again, or raise the timeout", unanswered.join(", ")))
}

/// Names the settings that could have been restored, if the saved status had a value for them.
pub fn report_warning(report: &Report) -> Option<String> {
    let mut without_value = Vec::new();
    for entry in report.entries() {
        if entry.outcome == Outcome::Skipped(Skip::NoValue) {
            without_value.push(entry.setting);
        }
    }
    if without_value.is_empty() {
        return None;
    }
    Some(format!("not restored, because no value was saved: {}", without_value.join(", ")))
}
