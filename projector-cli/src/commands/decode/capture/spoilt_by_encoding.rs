//! Recognises a frame that a program treated as text, and so encoded as UTF-8 or ASCII before sending it.

use projector_table::frame::{HEAD_LEN, MAX_VALUE_LEN, START};

/// What an encoder writes for a character that it cannot encode: in UTF-8, and in ASCII.
const REPLACEMENTS: [&[u8]; 2] = ["\u{fffd}".as_bytes(), b"?"];

pub(super) struct RecoveredFrame {
    /// The intended frame. A byte that was replaced, and so is lost, is `?`.
    pub intended: Vec<u8>,
    /// How many bytes it took up in the capture.
    pub encoded_len: usize,
}

/// Undoes the encoding, if `bytes` begins with an encoded frame.
pub(super) fn recover_frame(bytes: &[u8]) -> Option<RecoveredFrame> {
    // The two bytes of the magic word are above 7f, so both are either replaced or encoded.
    let replaces_magic = |replacement: &&[u8]| bytes.starts_with(&[replacement, *replacement, &START[2..]].concat());
    let replacement = REPLACEMENTS.into_iter().find(replaces_magic);
    if replacement.is_none() && !bytes.starts_with("\u{be}\u{ef}\u{10}".as_bytes()) {
        return None;
    }
    let mut intended = Vec::new();
    let mut rest = bytes;
    while intended.len() < frame_len(&intended) {
        if let Some(replacement) = replacement
            && let Some(after) = rest.strip_prefix(replacement)
        {
            intended.push(START.get(intended.len()).copied().unwrap_or(b'?'));
            rest = after;
            continue;
        }
        let (byte, after) = match rest {
            // A character from 80 to ff, in UTF-8.
            [lead @ (0xc2 | 0xc3), tail @ 0x80..=0xbf, after @ ..] => (lead << 6 | tail & 0x3f, after),
            [byte, after @ ..] => (*byte, after),
            [] => break,
        };
        intended.push(byte);
        rest = after;
    }
    Some(RecoveredFrame { intended, encoded_len: bytes.len() - rest.len() })
}

/// The length of a frame that begins with these bytes, going by its payload size once that is among them.
fn frame_len(start: &[u8]) -> usize {
    match start.get(3) {
        Some(payload_size) => (7 + usize::from(*payload_size)).clamp(HEAD_LEN, HEAD_LEN + MAX_VALUE_LEN),
        None => HEAD_LEN,
    }
}
