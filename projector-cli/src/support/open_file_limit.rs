//! The process's limit on open files.

/// Raises the soft limit to fit `projector_count` projectors, as far as the hard limit allows. Gives the new limit, if
/// there is one.
#[cfg(unix)]
pub fn raise(projector_count: usize) -> Option<u64> {
    use rustix::process::{Resource::Nofile, getrlimit, setrlimit};
    let mut limit = getrlimit(Nofile);
    let wanted = 2048 + 8 * projector_count as u64;
    let allowed = wanted.min(limit.maximum.unwrap_or(wanted));
    limit.current = limit.current.map(|current| current.max(allowed));
    let _ = setrlimit(Nofile, limit);
    getrlimit(Nofile).current
}

#[cfg(not(unix))]
pub fn raise(_projector_count: usize) -> Option<u64> {
    None
}
