//! A port that this process has open. Its clients take turns on it, and it is freed when the last has gone.

use crate::hooks::{self, Hooks, lock};
use projector_core::{CrcForm, Model, Options, Projector, Result};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, PoisonError, Weak};
use std::thread::{self, ThreadId};
use std::time::Duration;

const TURN_POLL: Duration = Duration::from_millis(50);

/// How a client wants the port.
#[derive(Clone)]
pub struct Setup {
    pub port: String,
    pub model: &'static Model,
    pub timeout: Duration,
    pub crc: Option<CrcForm>,
}

/// The core's client, and what it was made for.
pub struct Open {
    pub setup: Setup,
    pub projector: Projector,
}

enum Slot {
    Free(Option<Open>),
    Lent(ThreadId),
}

pub struct Line {
    slot: Mutex<Slot>,
    returned: Condvar,
    /// The process in which it was last lent.
    borrower: AtomicU32,
    /// Its last call went through a service.
    has_service: AtomicBool,
}

impl Setup {
    pub fn options(&self) -> Options {
        let options = Options::new().timeout(self.timeout).interrupt(hooks::should_stop);
        self.crc.into_iter().fold(options, Options::crc_form)
    }

    pub fn open_later(&self) -> Result<Open> {
        Ok(Open { projector: self.options().open_later(&self.port, self.model)?, setup: self.clone() })
    }
}

impl PartialEq for Setup {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.model, other.model) && (self.timeout, self.crc) == (other.timeout, other.crc)
    }
}

/// The same for the names of a port that can be told alike without asking the network.
fn identity(port: &str) -> PathBuf {
    match port.split_once("://") {
        Some((_, address)) => address.split(['/', '?']).next().unwrap_or(address).to_lowercase().into(),
        None if cfg!(windows) => port.trim_start_matches(r"\\.\").to_uppercase().into(),
        None => std::fs::canonicalize(port).unwrap_or_else(|_| port.into()),
    }
}

impl Line {
    /// One that nobody else can find.
    pub fn private(open: Open) -> Arc<Self> {
        Arc::new(Self {
            slot: Mutex::new(Slot::Free(Some(open))),
            returned: Condvar::new(),
            borrower: AtomicU32::new(0),
            has_service: AtomicBool::new(false),
        })
    }

    /// The line of this process for the port. The GIL keeps a fork from finding the list locked.
    pub fn shared(_attached: Python<'_>, open: Open) -> Arc<Self> {
        type ProcessAndPort = (u32, PathBuf);
        static LINES: Mutex<Vec<(ProcessAndPort, Weak<Line>)>> = Mutex::new(Vec::new());
        let port = open.setup.port.trim();
        if port.eq_ignore_ascii_case("emulator") {
            return Self::private(open);
        }
        let (key, mut lines) = ((std::process::id(), identity(port)), lock(&LINES));
        lines.retain(|(_, line)| line.strong_count() > 0);
        lines.iter().filter(|(other, _)| *other == key).find_map(|(_, line)| line.upgrade()).unwrap_or_else(|| {
            let line = Self::private(open);
            lines.push((key, Arc::downgrade(&line)));
            line
        })
    }

    pub fn is_lent(&self) -> bool {
        matches!(*lock(&self.slot), Slot::Lent(_))
    }

    /// Whether a call would wait here for a turn that a service could give it sooner.
    pub fn is_in_the_way(&self) -> bool {
        self.has_service.load(Relaxed) && self.is_lent()
    }

    /// Waits for this thread's turn, without the GIL and heeding Ctrl-C. Nothing if the call is given up meanwhile.
    pub fn with_turn<T>(&self, hooks: &Hooks, act: impl FnOnce(&mut Option<Open>) -> T) -> PyResult<Option<T>> {
        let (me, process) = (thread::current().id(), std::process::id());
        let mut open = loop {
            let busy = |slot: &mut Slot| matches!(slot, Slot::Lent(user) if *user != me);
            let waited = self.returned.wait_timeout_while(lock(&self.slot), TURN_POLL, busy);
            let mut slot = waited.unwrap_or_else(PoisonError::into_inner).0;
            match &mut *slot {
                Slot::Free(open) => {
                    let open = open.take();
                    *slot = Slot::Lent(me);
                    self.borrower.store(process, Relaxed);
                    break open;
                }
                Slot::Lent(user) if *user == me => {
                    return Err(PyRuntimeError::new_err("a handler used the projector in the middle of its own call"));
                }
                // The thread that had it did not come through the fork.
                Slot::Lent(_) if self.borrower.load(Relaxed) != process || hooks.is_given_up() => return Ok(None),
                Slot::Lent(_) => drop(slot),
            }
            hooks::check_signals()?;
        };
        let result = act(&mut open);
        self.has_service.store(open.as_ref().is_some_and(|open| open.projector.has_service()), Relaxed);
        *lock(&self.slot) = Slot::Free(open);
        self.returned.notify_one();
        Ok(Some(result))
    }
}
