//! `projector spec verify`: tries a spec on a real projector, or judges it by a recording.

mod command;
mod console;
mod line;
mod operator;
mod power_cycle;
mod report;
mod restore;
mod run;
mod send;
mod session;
#[cfg(test)]
mod tests;
mod trials;

pub use command::verify;
