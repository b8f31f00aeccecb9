//! Handles Ctrl-C, SIGTERM and SIGHUP, for the subcommands that run until they are stopped.

use super::mutex::lock;
use crate::error::{CliError, CliResult, EXIT_REFUSED};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;

#[derive(Clone, Default)]
pub struct ShutdownSignal(Arc<SignalFlag>);

#[derive(Default)]
struct SignalFlag {
    is_set: Mutex<bool>,
    changed: Condvar,
}

impl ShutdownSignal {
    /// Installs the signal handlers.
    pub fn install() -> CliResult<Self> {
        let signal = Self::default();
        let flag = signal.0.clone();
        let handler = move || {
            *lock(&flag.is_set) = true;
            flag.changed.notify_all();
        };
        handle_signals(handler)
            .map_err(|cause| CliError::new(EXIT_REFUSED, format!("cannot watch for signals: {cause}")))?;
        Ok(signal)
    }

    /// Waits up to `limit` for a signal, and returns whether one has arrived.
    pub fn wait_timeout(&self, limit: Duration) -> bool {
        let result = self.0.changed.wait_timeout_while(lock(&self.0.is_set), limit, |is_set| !*is_set);
        let (is_set, _) = result.unwrap_or_else(PoisonError::into_inner);
        *is_set
    }

    pub fn wait(&self) {
        while !self.wait_timeout(Duration::from_secs(3600)) {}
    }
}

/// SIGHUP stays ignored under `nohup`.
#[cfg(unix)]
fn handle_signals(handler: impl Fn() + Send + Sync + 'static) -> std::io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    let mut wanted = vec![SIGINT, SIGTERM];
    if !is_ignored(SIGHUP) {
        wanted.push(SIGHUP);
    }
    let mut signals = signal_hook::iterator::Signals::new(wanted)?;
    std::thread::Builder::new().spawn(move || {
        for signal in signals.forever() {
            if signal == SIGHUP {
                log::warn!("stopping on SIGHUP, as when its terminal closes. It does not reload: restart it for that");
            }
            handler();
        }
    })?;
    Ok(())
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

/// When the console is closed, Windows ends the process as soon as the handler returns. So the handler waits, until the
/// program has cleaned up and exits, or the system's few seconds are over.
#[cfg(windows)]
#[allow(unsafe_code, reason = "the crates that wrap this handler return from it at once")]
fn handle_signals(handler: impl Fn() + Send + Sync + 'static) -> std::io::Result<()> {
    use windows_sys::Win32::System::Console::{CTRL_BREAK_EVENT, CTRL_C_EVENT, SetConsoleCtrlHandler};
    static HANDLER: std::sync::OnceLock<Box<dyn Fn() + Send + Sync>> = std::sync::OnceLock::new();

    extern "system" fn on_event(event: u32) -> windows_sys::core::BOOL {
        if let Some(handler) = HANDLER.get() {
            handler();
        }
        if !matches!(event, CTRL_C_EVENT | CTRL_BREAK_EVENT) {
            std::thread::sleep(Duration::MAX);
        }
        true.into()
    }

    HANDLER.get_or_init(|| Box::new(handler));
    // SAFETY: the handler is a plain function.
    match unsafe { SetConsoleCtrlHandler(Some(on_event), true.into()) } {
        0 => Err(std::io::Error::last_os_error()),
        _ => Ok(()),
    }
}
