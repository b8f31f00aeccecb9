//! What the readers of a table give.

/// One row, as printed.
#[derive(Clone, Debug, Default)]
pub(super) struct Printed {
    pub line: usize,
    pub description: String,
    pub code: u8,
    pub crc: u16,
    pub payload_size: Option<u16>,
    pub message_size: Option<u16>,
    /// The value column and the comment.
    pub remarks: String,
}

/// Line numbers, each with what is wrong there.
pub(super) type Unread = Vec<(usize, String)>;
