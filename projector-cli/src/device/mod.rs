//! The commands that do one thing on a projector, or on all of them.

mod action;
mod all;
mod one;
mod progress;
mod result;
mod wishes;
mod words;

pub use all::run_all;
pub use one::run;
pub use result::dressed;
pub use wishes::saved_status;
pub use words::{Answers, command, settings};
