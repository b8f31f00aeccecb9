//! Rejoins a CRC that a space has split, as happens when a PDF becomes text.

use super::words::{hex, tokens};
use projector_codegen::check::crc::VALUE_LENGTHS;
use projector_table::frame::table_crc;

/// How many words can stand between a CRC and its code.
const REACH: usize = 4;

/// Removes each space whose two sides together are the right CRC of a code beside them.
pub(super) fn rejoin(text: &str) -> String {
    let mut joined = String::with_capacity(text.len());
    let mut copied = 0;
    for (space, _) in text.match_indices(' ') {
        if is_inside_crc(&text[..space], &text[space + 1..]) {
            joined += &text[copied..space];
            copied = space + 1;
        }
    }
    joined + &text[copied..]
}

fn is_inside_crc(before: &str, after: &str) -> bool {
    let is_separator = |c: char| !c.is_alphanumeric();
    let (mut earlier, mut later) = (before.rsplit(is_separator), after.split(is_separator));
    let (Some(left), Some(right)) = (earlier.next(), later.next()) else { return false };
    // Without its prefix it could be two bytes of a frame.
    let word = format!("{left}{right}").to_ascii_lowercase();
    if left.is_empty() || right.is_empty() || word.len() != "0xffff".len() || !word.starts_with("0x") {
        return false;
    }
    let Some(crc) = hex(&word) else { return false };
    let neighbours = earlier.flat_map(tokens).take(REACH).chain(later.flat_map(tokens).take(REACH));
    let mut codes = neighbours.filter_map(|word| u8::try_from(hex(word)?).ok());
    codes.any(|code| VALUE_LENGTHS.iter().any(|len| table_crc(code, *len) == crc))
}
