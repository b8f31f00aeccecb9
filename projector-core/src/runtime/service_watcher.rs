//! A thread that frees a blocking client's port for a service which starts while the program is doing something else.

use super::driver::Driver;
use crate::ipc::ServiceConnection;
use crate::link::{Endpoint, Opener, Waiter};
use crate::timing::SERVICE_CHECK_INTERVAL;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, Weak};
use std::thread::{Builder, JoinHandle};

const STACK: usize = 128 * 1024;

pub(crate) struct ServiceWatcher {
    endpoint: Endpoint,
    thread: JoinHandle<()>,
    is_dismissed: Arc<AtomicBool>,
    opener: Opener,
}

impl ServiceWatcher {
    /// Sees to it that there is one for this place, and for no other.
    pub fn keep(watcher: &mut Option<Self>, endpoint: Option<&Endpoint>, driver: &Arc<Mutex<Driver>>) {
        watcher.take_if(|watcher| Some(&watcher.endpoint) != endpoint || watcher.is_dismissed.load(Relaxed));
        let Some(endpoint) = endpoint.filter(|_| watcher.is_none()) else { return };
        let is_dismissed = Arc::<AtomicBool>::default();
        let (watched, driver, dismissal) = (endpoint.clone(), Arc::downgrade(driver), is_dismissed.clone());
        let thread = Builder::new().name("projector watcher".into()).stack_size(STACK);
        // Without it, the port is still handed over at the next call.
        if let Ok(thread) = thread.spawn(move || watch(&watched, &driver, &dismissal)) {
            *watcher = Some(Self { endpoint: endpoint.clone(), thread, is_dismissed, opener: Opener::this_process() });
        }
    }
}

/// It takes the lock only when there is a service, since a fork at that moment would leave the child locked out.
fn watch(endpoint: &Endpoint, driver: &Weak<Mutex<Driver>>, is_dismissed: &AtomicBool) {
    let wait = Waiter { timeout: SERVICE_CHECK_INTERVAL, interrupt: &|| is_dismissed.load(Relaxed) };
    while !is_dismissed.load(Relaxed) {
        std::thread::park_timeout(SERVICE_CHECK_INTERVAL);
        if !is_dismissed.load(Relaxed)
            && let Ok(Some(remote)) = ServiceConnection::find(endpoint, wait)
            && let Some(driver) = driver.upgrade()
            && let Ok(mut driver) = driver.try_lock()
            && driver.idle_endpoint() == Some(endpoint)
            && driver.hand_over(remote)
        {
            is_dismissed.store(true, Relaxed);
        }
    }
}

impl Drop for ServiceWatcher {
    fn drop(&mut self) {
        self.is_dismissed.store(true, Relaxed);
        if self.opener.is_this_process() {
            self.thread.thread().unpark();
        }
    }
}
