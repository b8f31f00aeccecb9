//! The person at the terminal, and the real clock.

use super::line::Clock;
use super::session::{Operator, Sight};
use crate::output::print_stderr;
use crate::prompt;
use crate::shutdown::ShutdownSignal;
use projector_codegen::evidence::value_of_choice;
use projector_core::{Kind, Setting};
use projector_table::names;
use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

const INTERRUPT_POLL: Duration = Duration::from_millis(100);

pub(super) struct RealClock(pub Instant);

impl Clock for RealClock {
    fn now(&self) -> Duration {
        self.0.elapsed()
    }

    fn sleep(&self, time: Duration) {
        std::thread::sleep(time);
    }
}

pub(super) struct Console {
    pub interrupt: ShutdownSignal,
    /// The start of a command line that selects this projector.
    pub command: String,
}

/// `setting=value` for each of those that `apply` can set.
pub(super) fn assignments(values: &[(&'static Setting, i64)]) -> String {
    let mut words = Vec::new();
    for (setting, value) in values {
        let is_in_range =
            setting.range().zip(i32::try_from(*value).ok()).is_some_and(|(range, it)| range.contains(&it));
        if let Some(choice) = setting.settable().find(|choice| value_of_choice(setting, choice) == Some(*value)) {
            words.push(format!("{}={}", setting.name(), choice.name()));
        } else if setting.kind() == Kind::Number && is_in_range {
            words.push(format!("{}={value}", setting.name()));
        }
    }
    words.join(" ")
}

impl Console {
    /// Reading a line cannot be interrupted, so it gets a thread. `None` after Ctrl-C.
    fn read_answer(&self, question: String) -> Option<String> {
        let (sender, answer) = mpsc::channel();
        std::thread::Builder::new().spawn(move || sender.send(prompt::ask(&question))).ok()?;
        while !self.is_interrupted() {
            match answer.recv_timeout(INTERRUPT_POLL) {
                Err(RecvTimeoutError::Timeout) => {}
                answer => return answer.ok().flatten(),
            }
        }
        None
    }
}

impl Operator for Console {
    fn is_interrupted(&self) -> bool {
        self.interrupt.wait_timeout(Duration::ZERO)
    }

    fn announce_originals(&mut self, originals: &[(&'static Setting, i64)]) {
        if !originals.is_empty() {
            print_stderr("If this run is killed, put the settings back with:");
            // Not wrapped, so that it can be pasted.
            eprintln_unwrapped(&format!("  {} apply {}", self.command, assignments(originals)));
            print_stderr(
                "Those are the table's names for what the unit reports. If one is not what it shows, use the right one.",
            );
        }
    }

    fn show_progress(&mut self, done: usize, total: usize, part: &str) {
        print_stderr(if done < total && total > 1 {
            format!("[{}/{total}] {part}", done + 1)
        } else {
            format!("{part}…")
        });
    }

    fn ask(&mut self, setting: &'static Setting) -> Sight {
        if !std::io::stdin().is_terminal() || self.is_interrupted() {
            return Sight::Unknown;
        }
        let question = format!(
            "What does the projector show for {} now? Type {}, or other; or only Enter to skip it:",
            setting.name(),
            setting.values_text()
        );
        while let Some(answer) = self.read_answer(question.clone()).filter(|answer| !answer.is_empty()) {
            if let Some(choice) = setting.choices().iter().find(|choice| names::same(choice.name(), &answer)) {
                return Sight::Choice(choice);
            } else if names::same(&answer, "other") {
                return Sight::Other;
            }
        }
        Sight::Unknown
    }
}

fn eprintln_unwrapped(line: &str) {
    let _ = std::io::Write::write_all(&mut std::io::stderr(), format!("{line}\n").as_bytes());
}
