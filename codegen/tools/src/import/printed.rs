//! What the readers of a table give.

use super::tokens::Token;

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
    /// Why some of its text may belong to another row.
    pub doubt: Option<String>,
}

impl Printed {
    /// `numbers` are all of the row's. The sizes of a merged cell are many rows' and so no evidence.
    pub fn new<'t>(line: usize, code: u8, crc: u16, numbers: impl Iterator<Item = &'t Token>) -> Self {
        let sizes = <[u16; 2]>::try_from(numbers.filter_map(Token::size).collect::<Vec<_>>()).ok();
        let (payload_size, message_size) = sizes.map(|[a, b]| (a.max(b), a.min(b))).unzip();
        Self { line, code, crc, payload_size, message_size, ..Self::default() }
    }
}

pub(super) struct Table {
    pub rows: (Vec<Printed>, Unread),
    pub text: String,
    /// What a row's `line` counts: lines, or the pages of a PDF.
    pub unit: &'static str,
}

/// Line numbers, each with what is wrong there.
pub(super) type Unread = Vec<(usize, String)>;
