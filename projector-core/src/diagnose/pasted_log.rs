//! The bytes in a log or a dump, apart from its times, offsets, counts and words.

use super::{hex, string_literal};
use crate::Result;
use projector_table::frame::START;

/// A word after which a log gives bytes.
const INTRODUCERS: &str = "tx rx txd rxd send sent sending recv receive received receiving got read write wrote writing \
    reply response answer request command data payload buffer bytes hex frame packet in out term tcp";
/// A word after which a number is no byte.
const UNITS: &str = "byte bytes octets bit bits ms us s sec seconds baud chars characters times";

/// What [`find_bytes`] made of a text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pasted {
    /// The bytes, in their order.
    pub bytes: Vec<u8>,
    /// The lines, counted from 1, that hold text but no bytes.
    pub skipped_lines: Vec<usize>,
}

/// Finds the bytes in whatever [`parse_hex`](super::parse_hex) reads, and in other programs' logs and dumps.
///
/// It fails if there is text but no byte, or if a frame has a word in it that is no byte.
pub fn find_bytes(text: &str) -> Result<Pasted> {
    let (mut pasted, mut dump) = (Pasted::default(), HexDump::default());
    for (line, number) in text.lines().map(without_colours).zip(1..) {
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
        hex::parse_digits(text)?;
    }
    Ok(pasted)
}

fn without_colours(line: &str) -> String {
    let mut pieces = line.split('\u{1b}');
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |plain, piece| plain + piece.split_once('m').map_or(piece, |(_, rest)| rest))
}

/// A dump repeats its bytes as characters on the right, where some would pass for hex.
fn without_ascii_column(line: &str) -> &str {
    let gaps = line.match_indices("  ").chain(line.match_indices(" |")).map(|(at, _)| at).take(64);
    let is_gutter = |at: &usize| {
        let gutter: Vec<_> = line[*at..].trim().trim_matches(['|', '>', '<']).bytes().filter(|c| *c != b' ').collect();
        let words = line[..*at].split_whitespace().rev().map_while(|word| hex::parse_digits(word).ok());
        let shown = |byte: u8| if byte.is_ascii_graphic() { byte } else { b'.' };
        let backwards = words.flat_map(|bytes| bytes.into_iter().rev()).filter(|byte| *byte != b' ').map(shown);
        !gutter.is_empty() && backwards.take(gutter.len()).eq(gutter.iter().rev().copied())
    };
    gaps.filter(is_gutter).min().map_or(line, |at| &line[..at])
}

/// pyserial's spy has a time and a direction before the offset of each line of its dump.
fn without_offset(line: &str) -> &str {
    let dump = without_ascii_column(line);
    let is_offset = |word: &&str| word.len() == 4 && word.starts_with('0') && word.ends_with('0');
    let offset = dump.split_whitespace().find(is_offset).filter(|_| dump.len() < line.len());
    offset.and_then(|offset| dump.split_once(&format!(" {offset}  "))).map_or(dump, |(_, bytes)| bytes)
}

/// Lines that begin with an offset, as from xxd, hexdump, od, tcpdump and Wireshark.
#[derive(Default)]
struct HexDump {
    /// How many bytes its lines have given.
    length: Option<usize>,
    /// Plain hexdump and `od -x` print little-endian words.
    has_words: bool,
}

impl HexDump {
    fn is_next_offset(&self, word: &str) -> bool {
        let digits = word.trim_end_matches([':', 'h']).trim_start_matches("0x");
        let is_at = |radix| usize::from_str_radix(digits, radix).is_ok_and(|at| at == 0 || Some(at) == self.length);
        digits.len() >= 4 && (is_at(16) || is_at(8))
    }

    fn is_final_offset(&self, line: &str) -> bool {
        self.length.is_some() && self.is_next_offset(line.trim())
    }

    fn line(&mut self, line: &str) -> Option<Vec<u8>> {
        if self.is_final_offset(line) {
            return Some(Vec::new());
        }
        let (offset, rest) = without_ascii_column(line).trim().split_once(char::is_whitespace)?;
        let mut bytes = hex::parse_digits(rest).ok().filter(|_| self.is_next_offset(offset))?;
        if offset.trim_matches(['0', 'x', ':', 'h']).is_empty() {
            let is_in_words = rest.split_whitespace().all(|word| word.len() == 4);
            *self = Self { length: None, has_words: is_in_words && offset.len() == 7 && !offset.ends_with(':') };
        }
        if self.has_words {
            bytes.chunks_exact_mut(2).for_each(|word| word.swap(0, 1));
        }
        *self.length.get_or_insert(0) += bytes.len();
        Some(bytes)
    }
}

/// `[190, 239, 16]`, which only its beginning tells from hex.
fn decimal_list(line: &str) -> Option<Vec<u8>> {
    let list = line[line.find(&START[0].to_string())?..].split([']', ')', '}']).next()?;
    let numbers = list.split([',', ' ']).filter(|number| !number.is_empty());
    let bytes: Vec<u8> = numbers.map_while(|number| number.parse().ok()).collect();
    bytes.starts_with(&START[..2]).then_some(bytes)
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
    words.split_whitespace().any(|known| known.eq_ignore_ascii_case(word))
}

/// `10:00:01`, `[10:00:01]` or `2024-01-31`.
fn is_time_or_date(text: &str) -> bool {
    let groups: Vec<_> = text.trim_matches(['[', ']', '(', ')', ':']).split([':', '-']).collect();
    let lengths: Vec<_> = groups.iter().map(|group| group.len()).collect();
    matches!(lengths[..], [1 | 2 | 4, 2, 2]) && groups.concat().bytes().all(|digit| digit.is_ascii_digit())
}

fn classify<'a>(text: &'a str, before: Option<&str>, after: Option<&str>) -> LogWord<'a> {
    let is_after_arrow = before.is_some_and(is_arrow) || before.is_some_and(|word| is_in_word_list(INTRODUCERS, word));
    let is_in_brackets = text.starts_with(['[', '(']) && text.trim_end_matches(':').ends_with([']', ')']);
    let is_tag = is_in_brackets && after.is_some_and(|next| !next.starts_with(['[', '(']) || text.len() != 4);
    let is_count = after.is_some_and(|next| is_in_word_list(UNITS, next)) && !text.contains(char::is_alphabetic);
    let is_time = is_time_or_date(text) && (after.is_some() || (before.is_some() && !is_after_arrow));
    let is_label = text.ends_with(':') && text.matches(':').count() == 1;
    match hex::parse_digits(text) {
        _ if is_arrow(text) => LogWord::Arrow,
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

/// Words, with `key=value` and `TX:be` in two.
fn split_words(line: &str) -> Vec<&str> {
    let pieces = line.split_whitespace().flat_map(|word| {
        let label = word.find(['=', ':']).filter(|at| is_in_word_list(INTRODUCERS, &word[..*at]));
        let (label, rest) = word.split_at(label.map_or(0, |at| at + 1));
        [label, rest]
    });
    pieces.filter(|piece| !piece.is_empty()).collect()
}

fn bytes_among_words(line: &str) -> Result<Vec<u8>> {
    let texts = split_words(line);
    let neighbour = |at: Option<usize>| at.and_then(|at| texts.get(at)).copied();
    let word = |at: usize| classify(texts[at], neighbour(at.checked_sub(1)), neighbour(Some(at + 1)));
    let words: Vec<_> = (0..texts.len()).map(word).collect();
    let is_plain = words.iter().all(|word| !matches!(word, LogWord::Text(_)));

    let (mut found, mut is_introduced, mut next) = (Vec::new(), false, 0);
    for run in words.chunk_by(|a, b| matches!((a, b), (LogWord::Bytes { .. }, LogWord::Bytes { .. }))) {
        next += run.len();
        match run[0] {
            LogWord::Bytes { .. } => {
                let bytes = bytes_of_run(run, is_plain, is_introduced);
                if let Some(text) = texts.get(next).filter(|text| !bytes.is_empty() && is_mistyped_byte(text)) {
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

/// `0g` or `c6f` after a byte is a slip of the hand, and skipping it would shift all that follows.
fn is_mistyped_byte(text: &str) -> bool {
    let digits = text.trim_start_matches("0x").trim_end_matches(',');
    digits.len() <= 3 && digits.contains(|c: char| c.is_ascii_digit()) && digits.chars().all(char::is_alphanumeric)
}

/// Of words that are all hexadecimal, those that are meant as bytes.
fn bytes_of_run(run: &[LogWord], is_alone: bool, is_introduced: bool) -> Vec<u8> {
    let words: Vec<_> = run.iter().filter_map(LogWord::as_bytes).collect();
    let joined = |words: &[(&str, &[u8])]| words.iter().flat_map(|(_, bytes)| *bytes).copied().collect::<Vec<u8>>();
    let is_count_of_rest = words.len() > 2 && words[0].0.parse() == Ok(joined(&words[1..]).len());
    if is_count_of_rest && joined(&words[1..]).starts_with(&START[..2]) {
        return joined(&words[1..]);
    } else if is_alone {
        return joined(&words);
    }
    // In prose, "a" and "3" are no bytes.
    let is_pair = |(text, _): &&(&str, &[u8])| text.chars().filter(char::is_ascii_alphanumeric).count() > 1;
    let first = words.iter().position(|word| is_pair(&word)).unwrap_or(words.len());
    let count = words[first..].iter().take_while(is_pair).count();
    let (words, bytes) = (&words[first..first + count], joined(&words[first..first + count]));
    let is_decimal = words.len() == 1 && words[0].0.parse::<u32>().is_ok() && !words[0].0.starts_with('0');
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
