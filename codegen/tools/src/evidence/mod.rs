//! What a real projector has shown of a spec: a recording, the verdict that it gives on each row, and a corrected spec.
//!
//! All of it is a pure function of a model and a recording. `projector spec verify` makes the recordings.

mod committed;
mod correction;
mod judge;
mod notes;
mod power_cycle;
mod reading;
mod recording;
mod safety;
mod spec_writer;
mod trial;
mod verdict;

pub use committed::{committed_recordings, confirmations};
pub use correction::{ExtraRead, corrected_spec};
pub use judge::{Method, judge};
pub use notes::notes;
pub use power_cycle::LONGEST_WARM_UP;
pub use reading::{Answer, Reading, UNLISTED, describe, value_of_choice, values_that_fit};
pub use recording::{Entry, Event, Recording, Source};
pub use safety::{
    belongs_to_preset, can_be_put_back, depends_on, is_changeable, is_steady, linked_settings, reason_not_to_try,
};
pub use trial::{NO_INPUT, SETTLE_TIME};
pub use verdict::{Finding, Verdict};
