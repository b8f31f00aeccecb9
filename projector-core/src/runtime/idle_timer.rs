//! A thread that frees a blocking client's port while the program is doing something else.

use super::cancel_token::CancelToken;
use super::driver::Driver;
use crate::link::Creator;
use crate::timing::CONTENTION_CHECK_INTERVAL;
use std::sync::{Arc, Mutex};
use std::thread::{self, Builder, JoinHandle};

const STACK: usize = 256 * 1024;

pub(crate) struct IdleTimer {
    thread: Option<JoinHandle<()>>,
    stop: CancelToken,
    creator: Creator,
}

impl IdleTimer {
    /// Call it after a call for which the port has been taken.
    pub fn start(timer: &mut Option<Self>, driver: &Arc<Mutex<Driver>>) {
        if let Some(Self { thread: Some(thread), creator, .. }) = timer
            && creator.is_this_process()
        {
            return thread.thread().unpark();
        }
        let (driver, stop) = (driver.clone(), CancelToken::default());
        let stopped = stop.clone();
        let thread = Builder::new().name("projector idle".into()).stack_size(STACK);
        // Without the thread, the port is still shared at the next call.
        let thread = thread.spawn(move || run(&driver, &stopped)).ok();
        *timer = Some(Self { thread, stop, creator: Creator::this_process() });
    }
}

fn run(driver: &Mutex<Driver>, stop: &CancelToken) {
    loop {
        thread::park_timeout(CONTENTION_CHECK_INTERVAL);
        if stop.is_cancelled() {
            return;
        }
        // It is locked during a call.
        let Ok(mut driver) = driver.try_lock() else { continue };
        driver.share_port();
        if driver.turn().is_none() {
            drop(driver);
            thread::park();
            if stop.is_cancelled() {
                return;
            }
        }
    }
}

/// It waits for the thread, so that the client's own thread is the one that closes the port.
impl Drop for IdleTimer {
    fn drop(&mut self) {
        self.stop.cancel();
        let Some(thread) = self.thread.take() else { return };
        if self.creator.is_this_process() {
            thread.thread().unpark();
            let _ = thread.join();
        } else {
            // The thread did not come through the fork.
            std::mem::forget(thread);
        }
    }
}
