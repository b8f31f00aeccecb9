//! The priority of each line, when systemd's journal takes standard error.

use std::sync::OnceLock;

/// The variable is inherited, so it counts only if it names the very stream that we have.
#[cfg(target_os = "linux")]
fn detect() -> bool {
    let (Some(named), Ok(ours)) = (std::env::var_os("JOURNAL_STREAM"), rustix::fs::fstat(std::io::stderr())) else {
        return false;
    };
    named == *format!("{}:{}", ours.st_dev, ours.st_ino)
}

#[cfg(not(target_os = "linux"))]
fn detect() -> bool {
    false
}

pub(super) fn is_stderr() -> bool {
    static IS_STDERR: OnceLock<bool> = OnceLock::new();
    *IS_STDERR.get_or_init(detect)
}

/// Every line gets a prefix, so that no name at the start of one can pass for it.
pub(super) fn with_priority(text: &str) -> String {
    let priority = match text.split_once(':') {
        Some(("error", _)) => "<3>",
        Some(("warning", _)) => "<4>",
        _ => "<6>",
    };
    let mut lines = String::new();
    for line in text.split('\n') {
        lines += &format!("{priority}{line}\n");
    }
    lines
}
