//! The core's owner for one port. The objects of a process that name the port share it, and the last one closes it.

use crate::log_queue::{LogQueue, is_owner_thread};
use crate::mutex::lock;
use crate::transport::{LastException, Transport};
use projector_core::emulator::Emulator;
use projector_core::owner::{Owner, Polling};
use projector_core::{Link, Model, Options, Result};
use pyo3::prelude::*;
use std::io;
use std::sync::{Arc, Mutex, Weak};
use std::time::{Duration, Instant};

/// A transport that blocks may keep an owner from ending.
const CLOSE_TIMEOUT: Duration = Duration::from_secs(2);

/// What an object talks to.
pub enum Destination {
    Named,
    Transport { adapter: Py<PyAny>, weak_proxy: Py<PyAny> },
    InProcess(Arc<Emulator>),
}

/// A link with the name that `Projector.port` gives, for the core's errors and log lines.
struct NamedLink<L>(String, L);

impl<L: Link> Link for NamedLink<L> {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.1.send(bytes)
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        self.1.receive(buffer, timeout)
    }

    fn now(&self) -> Instant {
        self.1.now()
    }

    fn name(&self) -> Option<String> {
        Some(self.0.clone())
    }
}

/// Objects share an owner if these are the same.
#[derive(PartialEq)]
struct Key {
    process: u32,
    model: usize,
    place: Place,
}

#[derive(PartialEq)]
enum Place {
    Named(String),
    /// The address of a transport's adapter or of an emulator.
    Object(usize),
}

pub struct SharedPort {
    pub owner: Owner,
    pub log: Arc<LogQueue>,
    pub last_exception: LastException,
    process: u32,
}

/// It is locked only with the GIL held, which keeps a fork from finding it locked.
static PORTS: Mutex<Vec<(Key, Weak<SharedPort>)>> = Mutex::new(Vec::new());

impl SharedPort {
    /// This process's owner for the port.
    pub fn find_or_start(
        py: Python<'_>,
        name: &str,
        destination: &Destination,
        model: &'static Model,
        options: &Options,
    ) -> Result<Arc<Self>> {
        let place = match destination {
            Destination::Named => Place::Named(projector_core::port_identity(name.trim())),
            Destination::Transport { adapter, .. } => Place::Object(adapter.as_ptr().addr()),
            Destination::InProcess(emulator) => Place::Object(Arc::as_ptr(emulator).addr()),
        };
        let key = Key { process: std::process::id(), model: std::ptr::from_ref(model).addr(), place };
        let mut ports = lock(&PORTS);
        ports.retain(|(_, port)| port.strong_count() > 0);
        if let Some(port) = ports.iter().filter(|(other, _)| *other == key).find_map(|(_, port)| port.upgrade()) {
            return Ok(port);
        }
        let port = Arc::new(Self::start(py, name, destination, model, options)?);
        ports.push((key, Arc::downgrade(&port)));
        Ok(port)
    }

    fn start(
        py: Python<'_>,
        name: &str,
        destination: &Destination,
        model: &'static Model,
        options: &Options,
    ) -> Result<Self> {
        let last_exception = LastException::default();
        let projector = match destination {
            Destination::Named => options.open_later(name, model)?,
            Destination::InProcess(emulator) => options.attach(NamedLink(name.into(), emulator.link()), model)?,
            Destination::Transport { weak_proxy, .. } => {
                let transport = Transport { adapter: weak_proxy.clone_ref(py), last_exception: last_exception.clone() };
                options.attach(NamedLink(name.into(), transport), model)?
            }
        };
        let (owner, log) = (Owner::start(projector, Polling::Nothing)?, LogQueue::new(name.into()));
        let owners_log = log.clone();
        owner
            .run(move |_| {
                owners_log.collect_from_this_thread();
                Ok(())
            })
            .wait()?;
        Ok(Self { owner, log, last_exception, process: std::process::id() })
    }

    /// The owners in this process that take the same port for another model.
    pub fn for_other_models(self: &Arc<Self>, _attached: Python<'_>) -> Vec<Owner> {
        let ports = lock(&PORTS);
        let Some((own, _)) = ports.iter().find(|(_, port)| port.as_ptr() == Arc::as_ptr(self)) else {
            return Vec::new();
        };
        let is_other = |key: &Key| key.process == own.process && key.place == own.place && key.model != own.model;
        ports
            .iter()
            .filter(|(key, _)| is_other(key))
            .filter_map(|(_, port)| Some(port.upgrade()?.owner.clone()))
            .collect()
    }

    /// No thread comes through a fork, and the owner's locks may be held for good.
    pub fn is_of_this_process(&self) -> bool {
        self.process == std::process::id()
    }

    /// For an object that was dropped without `close`. The port is free when this returns.
    pub fn close_and_wait(self) {
        let closed = self.owner.close();
        if is_owner_thread() {
            return;
        }
        let mut wait = Some(move || drop(closed.wait_at_most(CLOSE_TIMEOUT)));
        // The owner may need the GIL to end.
        Python::try_attach(|py| wait.take().map(|wait| py.detach(wait)));
        if let Some(wait) = wait {
            wait();
        }
    }
}
