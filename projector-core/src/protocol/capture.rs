//! Bytes from a line on which the model is not known, for tools such as `projector doctor` and `projector decode`.

use super::value;
use super::wire::{DONE, Expect, REFUSED, Reply, Tracker};
use crate::{Command, Kind, Model, Value};
use alloc::vec::Vec;
use projector_table::{Parts, frame};

#[cfg(feature = "std")]
pub use {super::exchange::Capture, crate::timing::PARTIAL_FRAME_TIME};

/// The reply to a read, as one model's client would take it from a capture.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CapturedReply {
    /// What it says.
    pub reply: Reply,
    /// The reply without the noise round it.
    pub bytes: Vec<u8>,
    /// How many of those, at their end, are the value.
    pub value_len: usize,
    /// Whether it is a value with the form, the width and the range that the model's table gives.
    pub fits_table: bool,
}

impl CapturedReply {
    /// `None` if the command is no read, or if the capture holds no reply to it.
    pub fn find(model: &'static Model, read: &Command, capture: &[u8]) -> Option<Self> {
        let (setting, expect) = (model.read_by(read)?, Expect::of(model, read));
        let mut tracker = Tracker::default();
        tracker.sent(read.code(), expect);
        tracker.push(capture);
        tracker.flush();
        let answer = tracker.take_answer()?;
        if answer.status != DONE {
            let reply = if answer.status == REFUSED { Reply::Refused } else { Reply::Rejected };
            return Some(Self { reply, bytes: answer.bytes, value_len: 0, fits_table: false });
        }
        // Only an unasked frame or a line of text may follow. Other bytes mean that the value is wider than the table's.
        let start = capture.windows(answer.bytes.len()).position(|window| window == answer.bytes).unwrap_or_default();
        let trailing = capture.get(start + answer.bytes.len()..).unwrap_or_default();
        let has_right_length = trailing.is_empty() || trailing.starts_with(&frame::START) || trailing.contains(&b'\n');
        let has_right_form = (answer.bytes.len() == 1) == matches!(expect, Expect::BareState(_));

        let (value, value_len) = (Value::from_bytes(setting, answer.data()), answer.data().len());
        let is_full_text = setting.kind() == Kind::Text && value_len == setting.parts().width;
        let is_valid = is_full_text || value::check(model, setting, &value, setting.choices().iter()).is_ok();
        let fits_table = has_right_length && has_right_form && is_valid;
        Some(Self { reply: Reply::Value(value), bytes: answer.bytes, value_len, fits_table })
    }
}
