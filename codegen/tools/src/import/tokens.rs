//! A table as a stream of words, which remembers only where its cells and lines end.

use super::words::hex;
use projector_table::frame::REQUEST_ID;

pub(super) const MAGIC: u16 = 0xefbe;
pub(super) const ADDRESS: u16 = 0x10;

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub text: String,
    pub line: usize,
    /// Words with nothing but spaces between them have the same.
    pub cell: usize,
}

impl Token {
    pub fn has_prefix(&self) -> bool {
        self.text.get(..2).is_some_and(|prefix| prefix.eq_ignore_ascii_case("0x"))
    }

    fn digits(&self) -> usize {
        self.text.trim_end_matches(['h', 'H']).len() - if self.has_prefix() { 2 } else { 0 }
    }

    pub fn byte(&self) -> Option<u8> {
        let fits = self.digits() == 2 || (self.has_prefix() && self.digits() == 1);
        hex(&self.text).filter(|_| fits)?.try_into().ok()
    }

    /// Sixteen bits, even with a digit dropped.
    pub fn word(&self) -> Option<u16> {
        hex(&self.text).filter(|_| self.digits() == 4 || (self.has_prefix() && self.digits() == 3))
    }

    pub fn is_number(&self) -> bool {
        self.byte().is_some() || self.word().is_some()
    }

    pub fn size(&self) -> Option<u16> {
        self.word().filter(|word| *word < 0x20)
    }

    pub fn is_message_id(&self) -> bool {
        self.word() == Some(REQUEST_ID)
    }

    pub fn is_magic(&self) -> bool {
        self.word().is_some_and(|word| word == MAGIC || word == MAGIC.swap_bytes())
    }

    /// The header, the message id or a size.
    pub fn is_constant(&self) -> bool {
        self.is_magic() || self.is_message_id() || self.size().is_some()
    }

    /// Whether it is this word with one wrong digit.
    fn misprints(&self, right: &str) -> bool {
        let wrong = right.bytes().zip(self.text.bytes()).filter(|(a, b)| !a.eq_ignore_ascii_case(b));
        right.len() == self.text.len() && wrong.count() == 1
    }

    pub fn is_like_magic(&self) -> bool {
        self.is_magic() || self.misprints("0xefbe")
    }

    pub fn is_misprinted_constant(&self) -> bool {
        ["0xefbe", "0x1111", "0x0005", "0x0006", "0x0001", "0x0002"].iter().any(|right| self.misprints(right))
    }

    /// It begins as a number does, and is none.
    pub fn is_damaged(&self) -> bool {
        self.has_prefix() && !self.is_number() && self.text.chars().all(char::is_alphanumeric)
    }
}

pub(super) fn read(text: &str) -> Vec<Token> {
    let (mut tokens, mut cell) = (Vec::new(), 0);
    for (line, number) in text.lines().zip(1..) {
        let plain = line.replace("<br>", "|").replace("**", "").replace('`', "");
        for content in cells(&plain) {
            cell += 1;
            let words = content.split_whitespace().filter(|word| !word.contains("--"));
            tokens.extend(words.map(|word| Token { text: word.into(), line: number, cell }));
        }
    }
    with_frames_as_words(tokens)
}

/// A comma or a semicolon ends a cell, unless it stands in a sentence.
fn cells(line: &str) -> Vec<&str> {
    let ends_cell = |(at, mark): &(usize, &str)| {
        let is_after_number = line[..*at].rsplit([' ', ',', ';']).next().is_some_and(|word| word.starts_with("0x"));
        !matches!(*mark, "," | ";") || is_after_number || !line[at + 1..].starts_with(' ')
    };
    let (mut cells, mut start) = (Vec::new(), 0);
    for (at, _) in line.match_indices(['\t', '|', '"', ',', ';']).filter(ends_cell) {
        cells.push(&line[start..at]);
        start = at + 1;
    }
    cells.push(&line[start..]);
    cells
}

/// Some tables give each frame as it travels. Its first twelve bytes become the header, the CRC and the code.
fn with_frames_as_words(tokens: Vec<Token>) -> Vec<Token> {
    let (mut kept, mut rest) = (Vec::new(), &tokens[..]);
    while let Some(first) = rest.first() {
        let head: Vec<_> = rest.iter().take(12).map_while(Token::byte).collect();
        if let [0xbe, 0xef, 0x10, _, 0, low, high, 0x11, 0x11, _, 0, code] = head[..] {
            let words = [format!("{MAGIC:#06x}"), format!("0x{high:02x}{low:02x}"), format!("{code:#04x}")];
            kept.extend(words.map(|text| Token { text, ..first.clone() }));
            rest = &rest[head.len()..];
        } else {
            kept.push(first.clone());
            rest = &rest[1..];
        }
    }
    kept
}
