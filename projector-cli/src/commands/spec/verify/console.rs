//! The person at the terminal, and the real clock.

use super::line::Clock;
use super::operator::{Occasion, Operator, Question, Sight};
use crate::support::output::print_stderr;
use crate::support::prompt;
use crate::support::shutdown::ShutdownSignal;
use projector_core::vocabulary::KEYSTONE_SETTINGS;
use projector_core::{Kind, Setting};
use projector_table::names;
use projector_tools::evidence::value_of_choice;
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
    pub has_announced: bool,
}

/// `setting=value` for each of those that `apply` can set.
fn assignments(values: &[(&'static Setting, i64)]) -> String {
    let mut words = Vec::new();
    for (setting, value) in values {
        if let Some(choice) = setting.settable().find(|choice| value_of_choice(setting, choice) == Some(*value)) {
            words.push(format!("{}={}", setting.name(), choice.name()));
        } else if setting.allows(*value) {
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
        // The question has left its line open.
        print_stderr("");
        None
    }
}

impl Operator for Console {
    fn is_interrupted(&self) -> bool {
        self.interrupt.wait_timeout(Duration::ZERO)
    }

    fn announce_originals(&mut self, originals: &[(&'static Setting, i64)]) {
        // A keystone key ends the automatic correction, so that is switched on by a command of its own.
        let is_automatic = |(setting, _): &(&Setting, i64)| {
            setting.kind() == Kind::Switch && KEYSTONE_SETTINGS.contains(&setting.name())
        };
        let (last, first): (Vec<_>, Vec<_>) = originals.iter().copied().partition(is_automatic);
        let lines: Vec<_> =
            [first, last].iter().map(|values| assignments(values)).filter(|words| !words.is_empty()).collect();
        if lines.is_empty() {
            return;
        }
        let is_first = !std::mem::replace(&mut self.has_announced, true);
        print_stderr(if is_first {
            "If this run is killed, wait 5 s, and put the settings back with:"
        } else {
            "If it is killed from now on, run this before the rest:"
        });
        for words in lines {
            // Not wrapped, so that it can be pasted.
            eprintln_unwrapped(&format!("  {} apply {words}", self.command));
        }
        if is_first {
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

    fn ask(&mut self, Question { setting, occasion, questions_left }: Question) -> Sight {
        if !std::io::stdin().is_terminal() || self.is_interrupted() {
            return Sight::Unknown;
        }
        let lead = match occasion {
            Occasion::Start => "Nothing has been changed yet.".into(),
            Occasion::After(row) => format!("{} has been sent.", row.name()),
            Occasion::Meaning => "The reply does not show which value this is.".into(),
            Occasion::FinalCheck => "A command had no visible effect, so this is checked again.".into(),
        };
        let count = match questions_left {
            0 => String::new(),
            left => format!(" (about {left} more to come)"),
        };
        let answers = format!("Type {}, or other; or only Enter to skip it{count}:", setting.values_text());
        let mut question = format!("{lead} What does the projector show for {} now? {answers}", setting.name());
        while let Some(answer) = self.read_answer(question).filter(|answer| !answer.is_empty()) {
            question = format!("That is no value of {}, and nothing has been sent since. {answers}", setting.name());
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
