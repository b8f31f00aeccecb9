//! A thread that frees a blocking client's port while the program is doing something else, and then ends.

use super::driver::Driver;
use super::mutex::lock;
use std::sync::{Arc, Mutex, Weak};
use std::thread::Builder;
use std::time::Duration;

const STACK: usize = 256 * 1024;

/// Call it after each call.
pub(crate) fn release_when_idle(shared: &Arc<Mutex<Driver>>) {
    let mut driver = lock(shared);
    let Some(delay) = driver.time_until_release() else { return };
    // No thread comes through a fork.
    let process = Some(std::process::id());
    if driver.idle_timer_process == process {
        return;
    }
    let (weak, thread) = (Arc::downgrade(shared), Builder::new().name("projector idle".into()).stack_size(STACK));
    if !delay.is_zero() && thread.spawn(move || run(&weak, delay)).is_ok() {
        driver.idle_timer_process = process;
    } else {
        driver.release();
    }
}

fn run(driver: &Weak<Mutex<Driver>>, mut delay: Duration) {
    loop {
        std::thread::sleep(delay);
        let Some(driver) = driver.upgrade() else { return };
        let mut driver = lock(&driver);
        match driver.time_until_release() {
            Some(left) if !left.is_zero() => {
                delay = left;
                continue;
            }
            Some(_) => driver.release(),
            None => {}
        }
        driver.idle_timer_process = None;
        return;
    }
}
