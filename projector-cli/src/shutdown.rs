//! Ctrl-C, SIGTERM and SIGHUP, for the commands that run until they are told to stop.

use crate::error::{CliError, CliResult, EXIT_REFUSED};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;

#[derive(Clone, Default)]
pub struct ShutdownSignal(Arc<(Mutex<bool>, Condvar)>);

impl ShutdownSignal {
    pub fn on_signal() -> CliResult<Self> {
        let stop = Self::default();
        let shared = stop.0.clone();
        let handler = move || {
            *shared.0.lock().unwrap_or_else(PoisonError::into_inner) = true;
            shared.1.notify_all();
        };
        handle_signals(handler)
            .map_err(|cause| CliError::new(EXIT_REFUSED, format!("cannot watch for signals: {cause}")))?;
        Ok(stop)
    }

    /// Whether the signal has come, waiting up to `limit` for it.
    pub fn wait_timeout(&self, limit: Duration) -> bool {
        let stopped = self.0.0.lock().unwrap_or_else(PoisonError::into_inner);
        *self.0.1.wait_timeout_while(stopped, limit, |stopped| !*stopped).unwrap_or_else(PoisonError::into_inner).0
    }

    pub fn wait(&self) {
        while !self.wait_timeout(Duration::from_secs(3600)) {}
    }
}

/// `nohup` asks for SIGHUP to be ignored, which ctrlc would undo.
#[cfg(unix)]
fn handle_signals(handler: impl Fn() + Send + 'static) -> std::io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    let wanted = [SIGINT, SIGTERM].into_iter().chain((!is_ignored(SIGHUP)).then_some(SIGHUP));
    let stop = move |signal| {
        if signal == SIGHUP {
            log::warn!("stopping on SIGHUP, as when its terminal closes. It does not reload: restart it for that");
        }
        handler();
    };
    let mut signals = signal_hook::iterator::Signals::new(wanted)?;
    std::thread::Builder::new().spawn(move || signals.forever().for_each(stop)).map(drop)
}

#[cfg(unix)]
#[allow(unsafe_code, reason = "no safe wrapper asks for a signal's action without changing it")]
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: zeros are a valid action, and with no new action given the call only fills in the present one.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &raw mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(not(unix))]
fn handle_signals(handler: impl Fn() + Send + 'static) -> Result<(), ctrlc::Error> {
    ctrlc::set_handler(handler)
}
