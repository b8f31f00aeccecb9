//! [`Emulator`], the public handle to an emulated projector, and its in-process link.

use super::cable::Cable;
use super::device::{Device, Record};
use super::fault::Fault;
use crate::catalog::lookup;
use crate::protocol::value;
use crate::{Error, ErrorKind, Link, Model, Result, Value};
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

    pub(super) fn device(&self) -> MutexGuard<'_, Device> {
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

    /// Lets virtual time pass, as when a program sleeps between two calls.
    ///
    /// # Errors
    /// [`BadValue`](ErrorKind::BadValue) if the emulator is on real time, or for more than a day.
    pub fn advance(&self, time: Duration) -> Result<()> {
        if time > LONGEST_PHASE {
            return Err(Error::new(ErrorKind::BadValue, "time can advance by a day at most; advance it in steps"));
        }
        let on_real_time = || Error::new(ErrorKind::BadValue, "this emulator is on real time; give it virtual time");
        *self.device().virtual_now.as_mut().ok_or_else(on_real_time)? += time;
        Ok(())
    }

    /// Seeds the faults that are random. The default is 0.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        self.device().random = fastrand::Rng::with_seed(seed);
        self
    }

    /// Replaces the faults in force.
    pub fn set_faults(&self, faults: &[Fault]) {
        self.device().set_faults(faults);
    }

    /// A setting as it is inside, even one that the model cannot report.
    ///
    /// # Errors
    /// `Unsupported` if the model lacks the setting.
    pub fn get(&self, setting: &str) -> Result<Value> {
        let mut device = self.device();
        let setting = lookup::setting(device.model, setting)?;
        Ok(device.get(setting))
    }

    /// Changes a setting from inside, as the remote control or the passing of time would.
    ///
    /// # Errors
    /// `Unsupported` if the model lacks the setting, and `BadValue` if it cannot have the value.
    pub fn set(&self, setting: &str, value: impl Into<Value>) -> Result<()> {
        let mut device = self.device();
        let setting = lookup::setting(device.model, setting)?;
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
