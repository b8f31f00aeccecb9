//! The layout of a request and its CRC.
//!
//! ```text
//! be ef | 10 | 06 00 | 18 db | 11 11 | 02 00 | 68 | 0c
//! magic  addr  4+size   CRC    msg id   size   code  value
//! ```

use alloc::{string::String, vec::Vec};
use core::{fmt, ops::Deref};

/// The magic word and the address, with which every frame begins.
pub const START: [u8; 3] = [0xbe, 0xef, 0x10];
/// The message id of a request.
pub const REQUEST_ID: u16 = 0x1111;
/// The message id of a frame that a projector sends unasked.
pub const UNASKED_ID: u16 = 0x3333;
/// The bytes from the magic word through the command code.
pub const HEAD_LEN: usize = 12;
/// The longest value accepted. The longest in any table is 8 bytes.
pub const MAX_VALUE_LEN: usize = 250;

/// The first byte of a reply to a command that has run.
pub const DONE: u8 = 0x00;
/// The first byte of a reply to a known command that is not possible now.
pub const REFUSED: u8 = 0x01;
/// The reply to an unknown command, or to a wrong CRC.
pub const REJECTED: u8 = 0x02;

static MODBUS: crc::Crc<u16> = crc::Crc::<u16>::new(&crc::CRC_16_MODBUS);

/// Which CRC a frame that carries a value gets. A frame without one has a single form.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CrcForm {
    /// Over the bytes through the command code, as in Dell's tables.
    #[default]
    Head,
    /// Over every byte, as the title of Dell's column says.
    Whole,
    /// The word that the table prints, right or wrong.
    Printed,
}

impl CrcForm {
    /// Every form, in the order in which they are tried.
    pub const ALL: &[CrcForm] = &[Self::Head, Self::Whole, Self::Printed];

    /// `head`, `whole` or `printed`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Head => "head",
            Self::Whole => "whole",
            Self::Printed => "printed",
        }
    }
}

impl core::str::FromStr for CrcForm {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let form = Self::ALL.iter().find(|form| crate::names::same(form.name(), name));
        form.copied().ok_or_else(|| alloc::format!("{name:?} is not a CRC form; use head, whole or printed"))
    }
}

/// The bytes of one request. It derefs to `[u8]` and displays as `be ef 10 …`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Frame(Vec<u8>);

impl Deref for Frame {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0
    }
}

impl AsRef<[u8]> for Frame {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl fmt::Display for Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&hex(&self.0))
    }
}

/// Bytes as lowercase hex with spaces.
pub fn hex(bytes: &[u8]) -> String {
    masked_hex(bytes, |_| false)
}

/// As [`hex`], with `**` at the offsets that are hidden.
pub fn masked_hex(bytes: &[u8], hidden: impl Fn(usize) -> bool) -> String {
    let mut text = String::with_capacity(3 * bytes.len());
    for (at, byte) in bytes.iter().enumerate() {
        let digit = |nibble: u8| char::from_digit(nibble.into(), 16).filter(|_| !hidden(at)).unwrap_or('*');
        text.extend([digit(byte >> 4), digit(byte & 0xf), ' ']);
    }
    text.pop();
    text
}

/// The fields of a frame, with no judgement of whether they are right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Fields<'a> {
    pub id: u16,
    /// As Dell's tables print it: the two bytes on the wire, read low byte first.
    pub crc: u16,
    pub code: u8,
    pub value: &'a [u8],
}

impl Fields<'_> {
    /// The frame with these fields. The caller keeps `value` within [`MAX_VALUE_LEN`].
    pub fn frame(&self) -> Frame {
        Frame([&self.head(), self.value].concat())
    }

    fn head(&self) -> [u8; HEAD_LEN] {
        let size = 1 + self.value.len() as u16;
        let mut head = [self.code; HEAD_LEN];
        head[..START.len()].copy_from_slice(&START);
        let (words, _) = head[START.len()..].as_chunks_mut();
        for (place, word) in words.iter_mut().zip([size.wrapping_add(4), self.crc, self.id, size]) {
            *place = word.to_le_bytes();
        }
        head
    }

    /// The word that `crc` should be in this form. `listed` is the table's word, if the code is in a table.
    pub fn crc_in(&self, form: CrcForm, listed: Option<u16>) -> u16 {
        let printed = listed.filter(|_| form == CrcForm::Printed && !self.value.is_empty());
        printed.unwrap_or_else(|| self.computed_crc(form))
    }

    /// The word that `crc` should be. Only a table knows the printed form: here it gives the head form.
    pub fn computed_crc(&self, form: CrcForm) -> u16 {
        let mut digest = MODBUS.digest();
        digest.update(&Fields { crc: 0, ..*self }.head());
        if form == CrcForm::Whole {
            digest.update(self.value);
        }
        // The CRC travels high byte first, and the tables print it as if it were a little-endian word.
        digest.finalize().swap_bytes()
    }
}

/// A request in the given form. `listed` is the table's word, if the code is in a table.
pub fn request(code: u8, value: &[u8], form: CrcForm, listed: Option<u16>) -> Frame {
    let fields = Fields { id: REQUEST_ID, crc: 0, code, value };
    Fields { crc: fields.crc_in(form, listed), ..fields }.frame()
}

/// The word that a table should print for a code that carries `value_len` bytes.
pub fn table_crc(code: u8, value_len: usize) -> u16 {
    Fields { id: REQUEST_ID, crc: 0, code, value: &alloc::vec![0; value_len] }.computed_crc(CrcForm::Head)
}

/// What the start of a byte stream holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scan<'a> {
    /// A whole frame, and its length.
    Frame(Fields<'a>, usize),
    /// The beginning of what may be a frame.
    Partial,
    /// Something else.
    NotAFrame,
}

/// Looks for a frame at the start of `bytes`. The two size words must agree; the CRC is not checked.
pub fn scan(bytes: &[u8]) -> Scan<'_> {
    let word = |at: usize| bytes.get(at..at + 2).map(|pair| u16::from_le_bytes([pair[0], pair[1]]));
    if !bytes.iter().zip(START).all(|(byte, expected)| *byte == expected) {
        return Scan::NotAFrame;
    }
    let Some(payload) = word(3).map(usize::from) else { return Scan::Partial };
    if !(5..=5 + MAX_VALUE_LEN).contains(&payload) || word(9).is_some_and(|size| usize::from(size) + 4 != payload) {
        return Scan::NotAFrame;
    }
    let len = 7 + payload;
    match (word(5), word(7), bytes.get(HEAD_LEN..len)) {
        (Some(crc), Some(id), Some(value)) => Scan::Frame(Fields { id, crc, code: bytes[HEAD_LEN - 1], value }, len),
        _ => Scan::Partial,
    }
}

/// Skips the bytes that begin no frame. Gives the rest, which is empty or begins with a frame or a part of one.
pub fn skip_to_frame(mut bytes: &[u8]) -> &[u8] {
    while scan(bytes) == Scan::NotAFrame {
        bytes = &bytes[1..];
    }
    bytes
}
