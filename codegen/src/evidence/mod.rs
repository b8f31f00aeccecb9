//! What a real projector has shown of a spec: a recording, the verdict that it gives on each row, and a corrected spec.
//!
//! All of it is a pure function of a model and a recording. `projector spec verify` makes the recordings.

mod committed;
mod correction;
mod judge;
mod power_cycle;
mod reading;
mod recording;
mod spec_writer;
mod trial;
mod verdict;

pub use committed::{committed_recordings, confirmations};
pub use correction::{ExtraRead, corrected_spec};
pub use judge::{judge, judge_single_reads, reason_never_to_send};
pub use power_cycle::{LONGEST_WARM_UP, notes};
pub use reading::{Answer, Reading, describe, value_of_choice};
pub use recording::{Entry, Event, Recording, Source};
pub use trial::{SETTLE_TIME, UNLISTED};
pub use verdict::{Finding, Verdict};
