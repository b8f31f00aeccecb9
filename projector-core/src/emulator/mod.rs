//! A projector in software, for your tests and ours. It is driven by the same tables as the client.
//!
//! ```
//! use projector_core::{ErrorKind, Options, emulator::Emulator, models};
//!
//! let model = models::find("4210x")?;
//! let emulator = Emulator::new(model);
//! let mut projector = Options::new().attach(emulator.link(), model)?;
//! projector.set("volume", 3)?;
//! assert_eq!(emulator.get("volume")?.as_number(), Some(3));
//!
//! emulator.set("power", "standby")?;
//! assert_eq!(projector.get("volume").unwrap_err().kind(), ErrorKind::Refused);
//! # Ok::<(), projector_core::Error>(())
//! ```

mod cable;
mod device;
mod fault;
#[cfg(unix)]
mod pty;
mod server;

pub use device::Record;
pub use fault::Fault;
pub use server::Server;

use crate::request::find_setting;
use crate::{Link, Model, Result, Value, value};
use cable::Cable;
use device::Device;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{fmt, io};

const LONGEST_PHASE: Duration = Duration::from_secs(24 * 3600);

/// One emulated projector. It starts switched on. Clones are handles to the same one.
#[derive(Clone)]
pub struct Emulator(Arc<Mutex<Device>>);

impl fmt::Debug for Emulator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Emulator").field(&self.device().model.id()).finish()
    }
}

impl Emulator {
    /// A projector of this model, which warms up and cools down in 1 s each.
    pub fn new(model: &'static Model) -> Self {
        Self(Arc::new(Mutex::new(Device::new(model))))
    }

    fn device(&self) -> MutexGuard<'_, Device> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Sets how long warming up takes.
    #[must_use]
    pub fn with_warm_up(self, time: Duration) -> Self {
        self.device().warm_up = time.min(LONGEST_PHASE);
        self
    }

    /// Sets how long cooling down takes.
    #[must_use]
    pub fn with_cool_down(self, time: Duration) -> Self {
        self.device().cool_down = time.min(LONGEST_PHASE);
        self
    }

    /// Makes time pass only as a client on [`link`](Self::link) waits, and at once: holds and timeouts cost nothing.
    /// Not for the servers, whose clients keep real time.
    #[must_use]
    pub fn with_virtual_time(self) -> Self {
        self.device().virtual_now = Some(Instant::now());
        self
    }

    /// Seeds the faults that are random. The default is 0.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        self.device().random = fastrand::Rng::with_seed(seed);
        self
    }

    /// Replaces the faults in force.
    pub fn set_faults(&self, faults: &[Fault]) {
        self.device().faults = faults.into();
    }

    /// A setting as it is inside, even one that the model cannot report.
    pub fn get(&self, setting: &str) -> Result<Value> {
        let mut device = self.device();
        let setting = find_setting(device.model, setting)?;
        Ok(device.get(setting))
    }

    /// Changes a setting from inside, as the remote control or the passing of time would.
    pub fn set(&self, setting: &str, value: impl Into<Value>) -> Result<()> {
        let mut device = self.device();
        let setting = find_setting(device.model, setting)?;
        let value = match value.into() {
            unknown @ Value::Unknown(_) if !setting.choices().is_empty() => unknown,
            value => value::check(device.model, setting, &value, setting.choices().iter())?,
        };
        device.set(setting, value);
        Ok(())
    }

    /// The frames that have arrived since the last call, oldest first: the latest 4,096 at most.
    pub fn take_records(&self) -> Vec<Record> {
        self.device().records.drain(..).collect()
    }

    /// A link to it within this process.
    pub fn link(&self) -> impl Link + use<> {
        InProcess { cable: Cable::new(&mut self.device()), emulator: self.clone() }
    }

    /// Serves it on a TCP address, as a serial-to-network bridge would. Port 0 takes a free one.
    pub fn serve_tcp(&self, address: &str) -> io::Result<Server> {
        server::tcp(self, address)
    }

    /// What the front ends offer: an address, a port on loopback, or by default a pty where that works.
    #[doc(hidden)]
    pub fn serve(&self, listen: Option<&str>) -> io::Result<Server> {
        match listen.map(|address| address.trim_start_matches("tcp://")) {
            Some(port) if port.parse::<u16>().is_ok() => self.serve_tcp(&format!("127.0.0.1:{port}")),
            Some(address) => self.serve_tcp(address),
            // The serial port library is reported to fail on macOS ptys.
            #[cfg(target_os = "linux")]
            None => self.serve_pty(),
            #[cfg(not(target_os = "linux"))]
            None => self.serve_tcp("127.0.0.1:0"),
        }
    }

    /// Serves it on a new pseudo-terminal, which opens like a serial port.
    #[cfg(unix)]
    pub fn serve_pty(&self) -> io::Result<Server> {
        let (pty, path) = pty::open()?;
        server::single(self, pty, path)
    }
}

struct InProcess {
    emulator: Emulator,
    cable: Cable,
}

impl Link for InProcess {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.cable.deliver(&mut self.emulator.device(), bytes);
        Ok(())
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        let mut device = self.emulator.device();
        let wait = self.cable.due_in(&mut device).map_or(timeout, |due| due.min(timeout));
        match &mut device.virtual_now {
            Some(now) => *now += wait,
            None if wait.is_zero() => {}
            None => {
                drop(device);
                std::thread::sleep(wait);
                device = self.emulator.device();
            }
        }
        Ok(self.cable.collect(device.now(), buffer))
    }

    fn now(&self) -> Instant {
        self.emulator.device().now()
    }
}
