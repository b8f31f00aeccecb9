//! The spinner that a terminal shows while a command waits.

use super::Stream;
use crate::args::GlobalArgs;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use projector_core::Event;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

/// A command that ends sooner shows no spinner.
const DELAY: Duration = Duration::from_millis(800);
const TICK: Duration = Duration::from_millis(100);

/// It appears after [`DELAY`], and is erased when it is dropped.
pub struct Spinner(Option<Running>);

struct Running {
    bar: ProgressBar,
    /// Dropping this ends the thread.
    stop: mpsc::Sender<()>,
    thread: JoinHandle<()>,
}

impl Spinner {
    /// It does nothing unless stderr is a terminal. With `-v`, the bytes show the progress.
    pub fn start(global: &GlobalArgs, message: &str) -> Self {
        if global.verbose > 0 || !Stream::Err.is_terminal() {
            return Self(None);
        }
        let bar = ProgressBar::hidden().with_message(message.to_owned());
        let (stop, stopped) = mpsc::channel();
        let drawn = bar.clone();
        let thread = thread::Builder::new().spawn(move || draw_until_stopped(&drawn, &stopped));
        Self(thread.ok().map(|thread| Running { bar, stop, thread }))
    }

    pub fn set_message(&self, message: String) {
        if let Some(running) = &self.0 {
            running.bar.set_message(message);
        }
    }

    /// An observer for a client, which shows what that is waiting for.
    pub fn observer(&self) -> impl Fn(&Event) + Send + Sync + 'static {
        let bar = self.0.as_ref().map(|running| running.bar.clone());
        move |event| {
            if let Some(bar) = &bar
                && matches!(event, Event::Holding(_) | Event::Power(_) | Event::Changing(_))
            {
                bar.set_message(event.to_string());
            }
        }
    }

    /// Takes the spinner off the screen while `print` runs.
    pub fn suspend<T>(&self, print: impl FnOnce() -> T) -> T {
        match &self.0 {
            Some(running) => running.bar.suspend(print),
            None => print(),
        }
    }
}

impl Drop for Spinner {
    fn drop(&mut self) {
        if let Some(Running { bar, stop, thread }) = self.0.take() {
            drop(stop);
            let _ = thread.join();
            bar.finish_and_clear();
        }
    }
}

fn draw_until_stopped(bar: &ProgressBar, stopped: &mpsc::Receiver<()>) {
    let is_running_after = |time| stopped.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
    if !is_running_after(DELAY) {
        return;
    }
    let style = ProgressStyle::with_template("{spinner} {msg} ({elapsed})");
    bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()));
    bar.set_draw_target(ProgressDrawTarget::stderr());
    bar.tick();
    while is_running_after(TICK) {
        bar.tick();
    }
}
