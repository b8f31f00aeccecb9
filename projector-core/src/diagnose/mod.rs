//! Finding out what is on a line, and what a capture means: `projector doctor` and `projector decode`.

mod doctor;
mod explain;
mod hex;
mod literal;
mod paste;
mod spoilt;

pub use doctor::{Diagnosis, Probe, Verdict, examine};
pub use explain::{Field, Part, explain};
pub use hex::parse_hex;
pub use paste::{Pasted, find_bytes};
