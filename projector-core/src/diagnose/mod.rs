//! What `projector doctor` and `projector decode` know of the protocol. Not stable.

mod doctor;
mod explain;
mod hex;

pub use doctor::{Diagnosis, Probe, Verdict, examine};
pub use explain::{Field, Part, explain};
pub use hex::parse_hex;
