//! Extracts the bytes from a pasted log or hex dump, and leaves out its times, offsets, counts and words.

use super::{hex, string_literal};
use projector_table::frame::START;

/// The words after which a log lists bytes.
const INTRODUCERS: &str = "tx rx txd rxd send sent sending recv receive received receiving got read write wrote writing \
    reply response answer request command data payload buffer bytes hex frame packet in out term tcp";
/// A number that is followed by one of these words is a count, not a byte.
const UNITS: &str = "byte bytes octets bit bits ms us s sec seconds baud chars characters times";

/// What [`find_bytes`] made of a text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Pasted {
    /// The bytes, in their order.
    pub bytes: Vec<u8>,
    /// The lines, counted from 1, that hold text but no bytes.
    pub skipped_lines: Vec<usize>,
}

/// Finds the bytes in whatever [`parse_hex`](super::parse_hex) reads, and in other programs' logs and dumps.
///
/// It fails if there is text but no byte, or if a frame has a word in it that is no byte.
pub fn find_bytes(text: &str) -> Result<Pasted, String> {
    let mut pasted = Pasted::default();
    let mut dump = HexDump::default();
    for (line, number) in text.lines().map(console::strip_ansi_codes).zip(1..) {
        let bytes =
            match dump.line(&line).or_else(|| string_literal::parse_literals(&line)).or_else(|| decimal_list(&line)) {
                Some(bytes) => bytes,
                None => bytes_among_words(without_offset(&line))?,
            };
        if bytes.is_empty() && line.contains(char::is_alphanumeric) && !dump.is_final_offset(&line) {
            pasted.skipped_lines.push(number);
        }
        pasted.bytes.extend(bytes);
    }
    if pasted.bytes.is_empty() {
        // This fails with the first word that is not hex.
        hex::parse_digits(text)?;
    }
    Ok(pasted)
}

/// Removes the column in which a dump repeats its bytes as characters, since some of those would be read as hex.
fn without_ascii_column(line: &str) -> &str {
    let gaps = line.match_indices("  ").chain(line.match_indices(" |")).map(|(at, _)| at).take(64);
    match gaps.filter(|&at| is_ascii_column(&line[..at], &line[at..])).min() {
        Some(at) => &line[..at],
        None => line,
    }
}

/// Whether `right` shows the last bytes of `left` as characters. Spaces are ignored on both sides.
fn is_ascii_column(left: &str, right: &str) -> bool {
    let column: Vec<_> = right.trim().trim_matches(['|', '>', '<']).bytes().filter(|c| *c != b' ').collect();
    let words_backwards = left.split_whitespace().rev().map_while(|word| hex::parse_digits(word).ok());
    let bytes_backwards = words_backwards.flat_map(|bytes| bytes.into_iter().rev()).filter(|byte| *byte != b' ');
    let characters_backwards = bytes_backwards.map(|byte| if byte.is_ascii_graphic() { byte } else { b'.' });
    !column.is_empty() && characters_backwards.take(column.len()).eq(column.iter().rev().copied())
}

/// For a line from pyserial's spy, removes the time, the direction and the offset before the bytes.
fn without_offset(line: &str) -> &str {
    let dump = without_ascii_column(line);
    let had_ascii_column = dump.len() < line.len();
    let is_offset = |word: &&str| word.len() == 4 && word.starts_with('0') && word.ends_with('0');
    if had_ascii_column
        && let Some(offset) = dump.split_whitespace().find(is_offset)
        && let Some((_, bytes)) = dump.split_once(&format!(" {offset}  "))
    {
        return bytes;
    }
    dump
}

/// Reads lines that begin with an offset, as from xxd, hexdump, od, tcpdump and Wireshark.
#[derive(Default)]
struct HexDump {
    /// How many bytes have been read, once a dump has begun.
    length: Option<usize>,
    /// Plain hexdump and `od -x` print little-endian words.
    has_words: bool,
}

impl HexDump {
    /// Whether the word is an offset, in hex or octal, that either continues the dump or starts a new one.
    fn is_next_offset(&self, word: &str) -> bool {
        let digits = word.trim_end_matches([':', 'h']).trim_start_matches("0x");
        let is_at = |radix| usize::from_str_radix(digits, radix).is_ok_and(|at| at == 0 || Some(at) == self.length);
        digits.len() >= 4 && (is_at(16) || is_at(8))
    }

    /// Whether the line holds only an offset, with which hexdump and od end their output.
    fn is_final_offset(&self, line: &str) -> bool {
        self.length.is_some() && self.is_next_offset(line.trim())
    }

    fn line(&mut self, line: &str) -> Option<Vec<u8>> {
        if self.is_final_offset(line) {
            return Some(Vec::new());
        }
        let (offset, rest) = without_ascii_column(line).trim().split_once(char::is_whitespace)?;
        if !self.is_next_offset(offset) {
            return None;
        }
        let mut bytes = hex::parse_digits(rest).ok()?;
        let starts_new_dump = offset.trim_matches(['0', 'x', ':', 'h']).is_empty();
        if starts_new_dump {
            let is_in_words = rest.split_whitespace().all(|word| word.len() == 4);
            *self = Self { length: None, has_words: is_in_words && offset.len() == 7 && !offset.ends_with(':') };
        }
        if self.has_words {
            for word in bytes.chunks_exact_mut(2) {
                word.swap(0, 1);
            }
        }
        *self.length.get_or_insert(0) += bytes.len();
        Some(bytes)
    }
}

/// Parses a list such as `[190, 239, 16]`. It is told from hex only by beginning with the magic word in decimal.
fn decimal_list(line: &str) -> Option<Vec<u8>> {
    let list = line[line.find(&START[0].to_string())?..].split([']', ')', '}']).next()?;
    let numbers = list.split([',', ' ']).filter(|number| !number.is_empty());
    let bytes: Vec<u8> = numbers.map_while(|number| number.parse::<u8>().ok()).collect();
    if bytes.starts_with(&START[..2]) { Some(bytes) } else { None }
}

enum LogWord<'a> {
    Bytes {
        text: &'a str,
        bytes: Vec<u8>,
    },
    Arrow,
    /// A time, a count or a tag in brackets, which may stand between a word and the bytes that it introduces.
    Annotation,
    Text(&'a str),
}

fn is_in_word_list(words: &str, text: &str) -> bool {
    let word = text.trim_matches(|c: char| !c.is_alphanumeric());
    word.starts_with(char::is_alphabetic) && words.split(' ').any(|known| known.eq_ignore_ascii_case(word))
}

/// `10:00:01`, `[10:00:01]` or `2024-01-31`.
fn is_time_or_date(text: &str) -> bool {
    let groups: Vec<_> = text.trim_matches(['[', ']', '(', ')', ':']).split([':', '-']).collect();
    let lengths: Vec<_> = groups.iter().map(|group| group.len()).collect();
    matches!(lengths[..], [1 | 2 | 4, 2, 2]) && groups.concat().bytes().all(|digit| digit.is_ascii_digit())
}

fn classify<'a>(text: &'a str, before: Option<&str>, after: Option<&str>) -> LogWord<'a> {
    let is_after_arrow = || before.is_some_and(|word| is_arrow(word) || is_in_word_list(INTRODUCERS, word));
    let is_in_brackets = text.starts_with(['[', '(']) && text.trim_end_matches(':').ends_with([']', ')']);
    let is_tag = is_in_brackets && after.is_some_and(|next| !next.starts_with(['[', '(']) || text.len() != 4);
    let is_count = !text.contains(char::is_alphabetic) && after.is_some_and(|next| is_in_word_list(UNITS, next));
    let is_time = is_time_or_date(text) && (after.is_some() || (before.is_some() && !is_after_arrow()));
    let is_label = text.ends_with(':') && text.matches(':').count() == 1;
    if is_arrow(text) {
        return LogWord::Arrow;
    }
    match hex::parse_digits(text) {
        Ok(bytes) if bytes.is_empty() => LogWord::Annotation,
        Ok(bytes) if bytes.starts_with(&START[..2]) => LogWord::Bytes { text, bytes },
        Ok(_) if is_tag || is_count || is_time || is_label => LogWord::Annotation,
        Ok(bytes) => LogWord::Bytes { text, bytes },
        Err(_) if !text.contains(char::is_alphabetic) => LogWord::Annotation,
        Err(_) => LogWord::Text(text),
    }
}

fn is_arrow(text: &str) -> bool {
    text.contains(['<', '>', '←', '→']) && text.chars().all(|c| "<>-=:←→".contains(c))
}

/// Splits a line into words. `data=be`, `TX:be` and `rs232|COM3,19200|be` become two words each.
fn split_words(line: &str) -> Vec<&str> {
    let mut words = Vec::new();
    for mut word in line.split_whitespace() {
        if let Some((prefix, rest)) = word.rsplit_once('|').filter(|(prefix, _)| hex::parse_digits(prefix).is_err()) {
            words.push(prefix);
            word = rest;
        }
        if let Some(at) = word.find(['=', ':'])
            && is_in_word_list(INTRODUCERS, &word[..at])
        {
            words.push(&word[..=at]);
            word = &word[at + 1..];
        }
        if !word.is_empty() {
            words.push(word);
        }
    }
    words
}

fn bytes_among_words(line: &str) -> Result<Vec<u8>, String> {
    let texts = split_words(line);
    let neighbour = |at: Option<usize>| at.and_then(|at| texts.get(at)).copied();
    let word = |at: usize| classify(texts[at], neighbour(at.checked_sub(1)), neighbour(Some(at + 1)));
    let words: Vec<_> = (0..texts.len()).map(word).collect();
    let has_prose = words.iter().any(|word| matches!(word, LogWord::Text(_)));

    let mut found = Vec::new();
    let mut is_introduced = false;
    // The index of the word after the current run.
    let mut next = 0;
    for run in words.chunk_by(|a, b| matches!((a, b), (LogWord::Bytes { .. }, LogWord::Bytes { .. }))) {
        next += run.len();
        match run[0] {
            LogWord::Bytes { .. } => {
                let bytes = bytes_of_run(run, has_prose, is_introduced);
                if !bytes.is_empty()
                    && let Some(text) = texts.get(next)
                    && is_mistyped_byte(text)
                {
                    hex::parse_digits(text)?;
                }
                found.extend(bytes);
                is_introduced = false;
            }
            LogWord::Arrow => is_introduced = true,
            LogWord::Text(text) => is_introduced = is_in_word_list(INTRODUCERS, text),
            LogWord::Annotation => {}
        }
    }
    Ok(found)
}

/// A word such as `0g` or `c6f` after a byte is a typo. Skipping it would shift all the later bytes, so it is an error.
fn is_mistyped_byte(text: &str) -> bool {
    let digits = text.trim_start_matches("0x").trim_end_matches(',');
    digits.len() <= 3 && digits.contains(|c: char| c.is_ascii_digit()) && digits.chars().all(char::is_alphanumeric)
}

/// Picks, from a run of words that are all valid hex, those that are meant as bytes.
fn bytes_of_run(run: &[LogWord], has_prose: bool, is_introduced: bool) -> Vec<u8> {
    let words: Vec<_> = run.iter().filter_map(LogWord::as_bytes).collect();
    let join = |words: &[(&str, &[u8])]| words.iter().flat_map(|(_, bytes)| *bytes).copied().collect::<Vec<u8>>();
    // Some logs put the number of bytes before a frame.
    if let [(count, _), rest @ ..] = &words[..]
        && rest.len() >= 2
    {
        let bytes = join(rest);
        if count.parse() == Ok(bytes.len()) && bytes.starts_with(&START[..2]) {
            return bytes;
        }
    }
    if !has_prose {
        return join(&words);
    }
    // In prose, a single digit such as "a" or "3" is not a byte.
    let has_two_digits = |(text, _): &(&str, &[u8])| text.chars().filter(char::is_ascii_alphanumeric).count() > 1;
    let words: Vec<_> = words.into_iter().skip_while(|word| !has_two_digits(word)).take_while(has_two_digits).collect();
    let bytes = join(&words);
    let is_decimal = matches!(words[..], [(text, _)] if text.parse::<u32>().is_ok() && !text.starts_with('0'));
    let has_magic = bytes.windows(2).any(|pair| pair == &START[..2] || pair == [START[1], START[0]]);
    let is_like_reply = bytes.len() >= 3 && bytes[0] == 0 && words.len() >= 3;
    if has_magic || is_like_reply || (is_introduced && !is_decimal) { bytes } else { Vec::new() }
}

impl LogWord<'_> {
    fn as_bytes(&self) -> Option<(&str, &[u8])> {
        match self {
            Self::Bytes { text, bytes } => Some((text, bytes)),
            _ => None,
        }
    }
}
