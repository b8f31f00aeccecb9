//! Parses hexadecimal bytes in the notations that people paste.

use super::string_literal;
use projector_table::names::quoted;

/// Reads `beef10`, `BE EF`, `0xBE, 0XEF`, `\xBE\xEF`, `$BE,$EF`, `%BE%EF` and `BEh`, with or without quotes and
/// brackets, and a Python literal such as `b'\x0c>'`. Digits are taken in the order written, so a word from Dell's
/// table stays unswapped.
pub fn parse_hex(text: &str) -> Result<Vec<u8>, String> {
    let is_one_literal = !text.trim().contains('\n') && text.trim_start().starts_with(['b', '"', '\'', '\\']);
    if is_one_literal && let Some(bytes) = string_literal::parse_literals(text) {
        return Ok(bytes);
    }
    parse_digits(text)
}

/// Parses hex digits with any of the usual prefixes, suffixes and separators.
pub(super) fn parse_digits(text: &str) -> Result<Vec<u8>, String> {
    let plain = text.to_ascii_lowercase();
    let plain = plain.replace("\\x", " ").replace("0x", " ").replace("&h", " ");
    let is_separator = |c: char| c.is_whitespace() || ",;:-_|$%\\\"'`{}[]()<>\u{feff}\u{201c}\u{201d}".contains(c);
    let mut bytes = Vec::new();
    for word in plain.split(is_separator).flat_map(|word| word.split_inclusive('h')) {
        let digits = match word.strip_suffix('h') {
            // Assemblers write 0BEh.
            Some(digits) if digits.len() == 3 => digits.strip_prefix('0').unwrap_or(digits),
            Some(digits) if !digits.is_empty() => digits,
            _ => word,
        };
        let bad_word = |advice: &str| format!("{} {advice}", quoted(word));
        let nibbles: Option<Vec<u8>> =
            digits.chars().map(|digit| digit.to_digit(16).map(|value| value as u8)).collect();
        match nibbles.as_deref() {
            Some([single]) => bytes.push(*single),
            Some(pairs) if pairs.len() % 2 == 0 => bytes.extend(pairs.chunks(2).map(|pair| pair[0] << 4 | pair[1])),
            Some(_) => return Err(bad_word("has an odd number of digits; write two for each byte")),
            None => return Err(bad_word("is not hexadecimal; write bytes such as be ef 10, 0xBE or \\xBE")),
        }
    }
    Ok(bytes)
}
