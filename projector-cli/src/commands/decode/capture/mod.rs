//! Finding out what is on a line, and what a capture means: `projector doctor` and `projector decode`.

mod doctor;
mod explain;
mod hex;
mod pasted_log;
mod string_literal;
mod text_encoding;

pub use doctor::{Diagnosis, Probe, Verdict, examine};
pub use explain::{Field, Part, explain};
pub use hex::parse_hex;
pub use pasted_log::{Pasted, find_bytes};
