//! Finds another program that has a serial port open for reading, and so may be taking the projector's replies.

use super::address::Endpoint;

/// The program's name and process id. Only the processes whose descriptors this user may see are found.
#[cfg(target_os = "linux")]
pub(crate) fn find_other_reader(endpoint: &Endpoint) -> Option<String> {
    let Endpoint::Device(device) = endpoint else { return None };
    for process in std::fs::read_dir("/proc").ok()?.flatten() {
        let Ok(id) = process.file_name().to_string_lossy().parse::<u32>() else { continue };
        if id != std::process::id() && linux::keeps_reading(&process.path(), device) {
            let name = std::fs::read_to_string(process.path().join("comm")).unwrap_or_default();
            return Some(format!("{} (process {id})", name.trim().escape_debug()));
        }
    }
    None
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn find_other_reader(_: &Endpoint) -> Option<String> {
    None
}

#[cfg(target_os = "linux")]
mod linux {
    use crate::timing::LOCK_POLL;
    use std::fs;
    use std::path::Path;

    const LOOKS: usize = 4;

    fn field(process: &Path, descriptor: &std::ffi::OsStr, name: &str) -> Option<String> {
        let text = fs::read_to_string(process.join("fdinfo").join(descriptor)).ok()?;
        text.lines().find_map(|line| Some(line.strip_prefix(name)?.trim().to_owned()))
    }

    /// A client that is only trying the port's lock has it open too, but just for a moment.
    pub fn keeps_reading(process: &Path, device: &Path) -> bool {
        for _ in 0..LOOKS {
            if !has_open_for_reading(process, device) {
                return false;
            }
            std::thread::sleep(LOCK_POLL * 3 / 2);
        }
        true
    }

    fn has_open_for_reading(process: &Path, device: &Path) -> bool {
        let Ok(descriptors) = fs::read_dir(process.join("fd")) else { return false };
        let mut is_reader = false;
        for descriptor in descriptors.flatten() {
            let Ok(target) = fs::read_link(descriptor.path()) else { continue };
            let field = |name| field(process, &descriptor.file_name(), name);
            if target == device {
                let flags = field("flags:").and_then(|flags| i32::from_str_radix(&flags, 8).ok());
                is_reader |= flags.is_some_and(|flags| flags & libc::O_ACCMODE != libc::O_WRONLY);
            } else if target.ends_with("ptmx")
                && field("tty-index:").is_some_and(|index| device == Path::new("/dev/pts").join(index))
            {
                // The program at the other end of a pty keeps both ends open.
                return false;
            }
        }
        is_reader
    }
}
