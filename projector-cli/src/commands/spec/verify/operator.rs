//! The person who runs the verification, and the questions that they are asked.

use projector_core::{Choice, Command, Setting};

/// What does the projector show for a setting?
#[derive(Clone, Copy)]
pub struct Question {
    pub setting: &'static Setting,
    pub occasion: Occasion,
    /// An estimate, since a surprise adds some.
    pub questions_left: usize,
}

/// Why a question is asked.
#[derive(Clone, Copy)]
pub enum Occasion {
    /// Nothing has been changed yet.
    Start,
    /// This command has just been sent.
    After(&'static Command),
    /// The read gives a byte, and only a person can tell what it means.
    Meaning,
    /// A command had no effect on its own setting, so it may have changed this one.
    FinalCheck,
}

/// What a person says that the projector shows.
pub enum Sight {
    /// One of the setting's values.
    Choice(&'static Choice),
    /// None of them.
    Other,
    /// There is no person, or they cannot tell.
    Unknown,
}

/// Whoever is running the verification.
pub trait Operator {
    /// Whether the run should stop, and put the settings back.
    fn is_interrupted(&self) -> bool;
    /// Called before settings are changed, with their values. A later call is for values that have to be put back first.
    fn announce_originals(&mut self, originals: &[(&'static Setting, i64)]);
    /// `done` of `total` parts are over, and this one begins.
    fn show_progress(&mut self, done: usize, total: usize, part: &str);
    fn ask(&mut self, question: Question) -> Sight;
}
