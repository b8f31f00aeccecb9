//! A frame that a program took for text, and encoded before it sent it.

use projector_table::frame::{HEAD_LEN, MAX_VALUE_LEN, START};

/// What an encoder puts in the place of a character that it lacks: in UTF-8, and in ASCII.
const REPLACEMENTS: [&[u8]; 2] = ["\u{fffd}".as_bytes(), b"?"];

/// The frame that was meant, as far as it can be told, and how many bytes it has become.
pub(super) fn recover_frame(bytes: &[u8]) -> Option<(Vec<u8>, usize)> {
    let is_replaced = |mark: &&[u8]| bytes.starts_with(&[mark, *mark, &START[2..]].concat());
    let replacement = REPLACEMENTS.into_iter().find(is_replaced);
    if replacement.is_none() && !bytes.starts_with("\u{be}\u{ef}\u{10}".as_bytes()) {
        return None;
    }
    let (mut meant, mut rest) = (Vec::new(), bytes);
    let length = |meant: &[u8]| meant.get(3).map_or(HEAD_LEN, |size| 7 + usize::from(*size));
    while meant.len() < length(&meant).clamp(HEAD_LEN, HEAD_LEN + MAX_VALUE_LEN) {
        let (byte, after) = match (rest, replacement.and_then(|mark| rest.strip_prefix(mark))) {
            (_, Some(after)) => (START.get(meant.len()).copied().unwrap_or(b'?'), after),
            ([lead @ (0xc2 | 0xc3), tail @ 0x80..=0xbf, after @ ..], _) => (lead << 6 | tail & 0x3f, after),
            ([byte, after @ ..], _) => (*byte, after),
            ([], _) => break,
        };
        meant.push(byte);
        rest = after;
    }
    Some((meant, bytes.len() - rest.len()))
}
