//! The spinner that a terminal shows while a command waits.

use indicatif::{ProgressBar, ProgressStyle};
use projector_core::Event;
use std::sync::{Arc, OnceLock};
use std::{io::IsTerminal, time::Duration};

#[derive(Clone)]
pub struct Spinner {
    /// Created at the first wait, so that it costs a quick command nothing.
    spinner: Arc<OnceLock<ProgressBar>>,
    is_enabled: bool,
}

impl Spinner {
    pub fn new(is_enabled: bool) -> Self {
        Self { spinner: Arc::default(), is_enabled }
    }

    pub fn show(&self, event: &Event) {
        if self.is_enabled
            && matches!(event, Event::Holding(_) | Event::Power(_) | Event::Changing(_))
            && std::io::stderr().is_terminal()
        {
            self.spinner.get_or_init(start).set_message(event.to_string());
        }
    }

    pub fn clear(&self) {
        if let Some(spinner) = self.spinner.get() {
            spinner.finish_and_clear();
        }
    }
}

fn start() -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} {msg} ({elapsed})")
        .unwrap_or_else(|_| ProgressStyle::default_spinner());
    let spinner = ProgressBar::new_spinner().with_style(style);
    spinner.enable_steady_tick(Duration::from_millis(100));
    spinner
}
