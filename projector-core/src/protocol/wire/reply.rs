//! The shapes that a reply can have.

use crate::{Command, Kind, Model, Quirk, Setting};
use alloc::vec::Vec;
use projector_table::Parts;
use projector_table::frame::{self, REJECTED, Scan};
use projector_table::vocabulary::POWER;

const LONGEST_TEXT: usize = 64;
/// Text that ends in a line break and is longer than the table's by more than this has run into an unasked line.
const TEXT_SLACK: usize = 2;

/// The shape of the reply to a request that succeeds.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Expect {
    Ack,
    Data(&'static Setting),
    /// The power state, which may come as its byte alone.
    BareState(&'static Setting),
    /// Unknown: it ends when the line is quiet.
    Open,
}

impl Expect {
    pub fn of(model: &'static Model, command: &Command) -> Self {
        match model.read_by(command) {
            Some(setting) if setting.name() == POWER && model.has(Quirk::BareStatus) => Self::BareState(setting),
            Some(setting) => Self::Data(setting),
            None => Self::Ack,
        }
    }

    pub fn setting(self) -> Option<&'static Setting> {
        if let Self::Data(setting) | Self::BareState(setting) = self { Some(setting) } else { None }
    }

    pub fn is_read(self) -> bool {
        self.setting().is_some()
    }

    pub fn is_power(self) -> bool {
        self.setting().is_some_and(|setting| setting.name() == POWER)
    }

    /// Whether this byte is a whole reply.
    pub fn takes_alone(self, byte: u8) -> bool {
        let Self::BareState(power) = self else { return false };
        byte > REJECTED && power.choices().iter().any(|state| state.byte() == Some(byte))
    }
}

/// A whole reply.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Answer {
    /// `DONE`, `REFUSED` or `REJECTED`.
    pub status: u8,
    /// All of it, but for an echoed code that may follow an acknowledgement or a refusal.
    pub bytes: Vec<u8>,
    pub data_at: usize,
    /// A power state that an earlier call may have asked for, with only power reads since.
    pub inherited: bool,
}

impl Answer {
    pub fn data(&self) -> &[u8] {
        self.bytes.get(self.data_at..).unwrap_or_default()
    }
}

/// Whether more bytes of the present message may come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flow {
    Running,
    Quiet,
}

/// How much of what has come is a read's data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Extent {
    Whole(usize),
    /// Enough for a value, though a further byte may only be late.
    Short(usize),
    Unfinished,
}

fn is_printable(byte: u8) -> bool {
    (b' '..=b'~').contains(&byte)
}

pub(super) fn is_text(byte: u8) -> bool {
    is_printable(byte) || matches!(byte, b'\r' | b'\n' | b'\t' | 0x1b)
}

/// The fewest bytes that can be this setting's data.
pub(super) fn least_data(setting: &Setting) -> usize {
    if setting.kind() == Kind::Text { 1 } else { setting.parts().min_width }
}

/// `text_len` is the length of this unit's text, once that is known.
pub(super) fn extent(setting: &Setting, data: &[u8], flow: Flow, text_len: Option<usize>) -> Extent {
    let (least, most) = (setting.parts().min_width, setting.parts().width);
    if setting.kind() == Kind::Text {
        return text_extent(data, most, flow, text_len);
    }
    if data.len() < least {
        return Extent::Unfinished;
    }
    match (frame::scan(&data[least..]), flow) {
        _ if least == most => Extent::Whole(least),
        (Scan::Frame(..), _) => Extent::Whole(least),
        (Scan::Partial, Flow::Running) => Extent::Unfinished,
        _ if data.len() >= most => Extent::Whole(most),
        _ => Extent::Short(data.len()),
    }
}

/// Units send more or fewer characters than their table says, so text runs to the first byte that is not text.
fn text_extent(data: &[u8], usual: usize, flow: Flow, known: Option<usize>) -> Extent {
    let printed = data.iter().take(LONGEST_TEXT).take_while(|byte| is_printable(**byte)).count();
    let padded = printed + data.iter().take(usual).skip(printed).take_while(|byte| **byte == 0).count();
    match (known, data.get(padded)) {
        (Some(known), _) if padded >= known => Extent::Whole(known),
        _ if padded == 0 => Extent::Unfinished,
        (_, Some(b'\r' | b'\n')) if printed > usual + TEXT_SLACK => Extent::Whole(usual),
        (_, Some(_)) => Extent::Whole(padded),
        (_, None) if flow == Flow::Running => Extent::Unfinished,
        // This unit's text is known to be longer, so the reply was cut.
        (Some(_), None) => Extent::Unfinished,
        (None, None) => Extent::Whole(padded),
    }
}
