//! Finds each row by its CRC, which is a function of its code, whatever lies between and around them.

use super::printed::Unread;
use super::tokens::{ADDRESS, Token};
use projector_codegen::check::crc::VALUE_LENGTHS;
use projector_table::frame::table_crc;
use std::collections::{HashMap, HashSet};
use std::ops::Range;

/// The most words between a CRC and its code. A comment may be among them.
const REACH: usize = 120;
/// More rows than this are the same table several times over.
const MAX_ROWS: usize = 2048;

/// The numbers of one row.
#[derive(Clone, Debug)]
pub(super) struct Anchor {
    pub code: u8,
    pub crc: u16,
    pub verifies: bool,
    pub code_at: usize,
    pub crc_at: usize,
    /// Both, and the constants beside them.
    pub span: Range<usize>,
}

impl Anchor {
    fn new(tokens: &[Token], code_at: usize, crc_at: usize, verifies: bool) -> Option<Self> {
        let (code, crc) = (tokens[code_at].byte()?, tokens[crc_at].word()?);
        Some(Self { code, crc, verifies, code_at, crc_at, span: code_at.min(crc_at)..code_at.max(crc_at) + 1 })
    }
}

/// The rows in the order of the text, and what looks like a part of one that is not whole.
pub(super) fn find(tokens: &[Token]) -> (Vec<Anchor>, Unread) {
    let mut anchors = verified(tokens);
    let (Some(first), Some(last)) = (anchors.first().cloned(), anchors.last().cloned()) else {
        return Default::default();
    };
    let code_follows = anchors.iter().filter(|anchor| anchor.code_at > anchor.crc_at).count() * 2 >= anchors.len();
    let is_like_crc = |token: &Token| {
        let is_spelt_alike = token.has_prefix() == tokens[first.crc_at].has_prefix();
        let is_number = token.word().is_some() && token.text.contains(|c: char| c.is_ascii_digit());
        is_spelt_alike && is_number && !token.is_constant() && !token.is_misprinted_constant()
    };
    let mut taken: HashSet<_> = anchors.iter().flat_map(|anchor| anchor.span.clone()).collect();
    let mut complaints = Vec::new();
    // Without a prefix, a year in the title would pass for a CRC.
    let table = first.span.start.saturating_sub(8)..last.span.end + 8;
    let candidates = (0..tokens.len()).filter(|at| is_like_crc(&tokens[*at]));
    for crc_at in candidates.filter(|at| tokens[*at].has_prefix() || table.contains(at)).take(MAX_ROWS) {
        if taken.contains(&crc_at) {
            continue;
        }
        let is_free = |at: &usize| !taken.contains(at) && !is_like_crc(&tokens[*at]);
        let is_code = |at: &usize| {
            let is_spelt_alike = tokens[*at].has_prefix() == tokens[first.code_at].has_prefix();
            tokens[*at].byte().is_some() && is_spelt_alike && !is_address(tokens, *at)
        };
        let code_at = if code_follows {
            (crc_at + 1..tokens.len()).take(REACH).take_while(is_free).find(is_code)
        } else {
            (0..crc_at).rev().take(REACH).take_while(is_free).find(is_code)
        };
        match code_at.and_then(|code_at| Anchor::new(tokens, code_at, crc_at, false)) {
            Some(anchor) => {
                taken.extend(anchor.span.clone());
                anchors.push(anchor);
            }
            None => complaints.push((crc_at, "looks like a CRC, but has no code")),
        }
    }
    anchors.sort_by_key(|anchor| anchor.span.start);
    widen(&mut anchors, tokens);
    complaints.extend(strays(&anchors, tokens));
    complaints.sort();
    // A whole table may be on one line, so only the complaints about one row's numbers are merged.
    complaints.dedup_by(|(later, _), (earlier, _)| {
        tokens[*earlier..=*later].iter().all(|it| !is_name(it) && it.line == tokens[*earlier].line)
    });
    (anchors, complaints.into_iter().map(|(at, what)| complaint(tokens, at, what)).collect())
}

/// Not a number, nor a piece of one.
fn is_name(token: &Token) -> bool {
    !token.has_prefix() && !token.text.chars().all(|c| c.is_ascii_hexdigit())
}

/// It quotes the words before the row's numbers, since a line number may not be enough to find it.
fn complaint(tokens: &[Token], at: usize, what: &str) -> (usize, String) {
    let token = &tokens[at];
    let on_line = tokens[..at].iter().rev().take(REACH).take_while(|other| other.line == token.line);
    let mut words: Vec<_> =
        on_line.skip_while(|it| !is_name(it)).take_while(|it| is_name(it)).take(3).map(|it| &*it.text).collect();
    words.reverse();
    let place = if words.is_empty() { String::new() } else { format!(", after \"{}\"", words.join(" ")) };
    (token.line, projector_table::text::tidy(&format!("{} {what}; mend its row{place}", token.text)))
}

/// The address is also a code, so only its place after the header tells them apart.
fn is_address(tokens: &[Token], at: usize) -> bool {
    tokens[at].byte().map(u16::from) == Some(ADDRESS) && tokens[..at].last().is_some_and(Token::is_like_magic)
}

fn verified(tokens: &[Token]) -> Vec<Anchor> {
    let mut codes_of = HashMap::<u16, Vec<u8>>::new();
    for (code, len) in (0..=u8::MAX).flat_map(|code| VALUE_LENGTHS.map(|len| (code, len))) {
        codes_of.entry(table_crc(code, len)).or_default().push(code);
    }
    let mut anchors: Vec<Anchor> = Vec::new();
    for (crc_at, token) in tokens.iter().enumerate().filter(|(_, token)| !token.is_constant()) {
        let Some(codes) = token.word().and_then(|crc| codes_of.get(&crc)) else { continue };
        let floor = anchors.last().map_or(0, |last| last.span.end);
        let is_open = |at: &usize| {
            let is_other_crc = tokens[*at].word().is_some_and(|word| codes_of.contains_key(&word));
            *at >= floor && (!is_other_crc || tokens[*at].is_constant())
        };
        let is_code =
            |at: &usize| tokens[*at].byte().is_some_and(|code| codes.contains(&code)) && !is_address(tokens, *at);
        let after = (crc_at + 1..tokens.len()).take(REACH).take_while(is_open).find(is_code);
        let before = (0..crc_at).rev().take(REACH).take_while(is_open).find(is_code);
        let nearest = after.into_iter().chain(before).min_by_key(|at| at.abs_diff(crc_at));
        anchors.extend(nearest.and_then(|code_at| Anchor::new(tokens, code_at, crc_at, true)));
        if anchors.len() == MAX_ROWS {
            break;
        }
    }
    anchors
}

/// Gives each row the constants that touch it. Those between two rows go to the one on their line, or to the second.
fn widen(anchors: &mut [Anchor], tokens: &[Token]) {
    let is_constant = |at: usize| {
        let token = &tokens[at];
        let is_between_constants =
            at > 0 && tokens[at - 1].is_magic() && tokens.get(at + 1).is_some_and(Token::is_constant);
        let is_before_size = tokens.get(at + 1).is_some_and(|next| next.size().is_some());
        let is_lone_address = token.has_prefix() && token.byte().map(u16::from) == Some(ADDRESS) && is_before_size;
        let is_in_its_place = is_address(tokens, at) || is_between_constants || is_lone_address;
        token.is_constant() || token.is_misprinted_constant() || is_in_its_place
    };
    for at in 0..anchors.len() {
        let floor = at.checked_sub(1).map_or(0, |before| anchors[before].span.end);
        let ceiling = anchors.get(at + 1).map_or(tokens.len(), |next| next.span.start);
        let span = &mut anchors[at].span;
        while span.start > floor && is_constant(span.start - 1) {
            span.start -= 1;
        }
        let is_next_rows = |end: usize| {
            ceiling < tokens.len()
                && (end..ceiling).take(REACH).all(is_constant)
                && tokens[end].line == tokens[ceiling].line
        };
        while span.end < ceiling && is_constant(span.end) && !is_next_rows(span.end) {
            span.end += 1;
        }
    }
}

/// `0x3f d4`, which was not rejoined since it does not verify.
fn is_split_crc(tokens: &[Token], at: usize) -> bool {
    let Some([first, second]) = tokens.get(at..at + 2) else { return false };
    let is_rest = !second.has_prefix() && !is_name(second) && second.cell == first.cell;
    let is_before_number = tokens.get(at + 2).is_none_or(Token::has_prefix);
    first.has_prefix() && is_rest && is_before_number && first.text.len() + second.text.len() == "0xffff".len()
}

/// A damaged number, or a message id and a code, outside every row.
fn strays(anchors: &[Anchor], tokens: &[Token]) -> Vec<(usize, &'static str)> {
    let inside: HashSet<_> = anchors.iter().flat_map(|anchor| anchor.span.clone()).collect();
    let mut unread = Vec::new();
    for (at, token) in tokens.iter().enumerate().filter(|(at, _)| !inside.contains(at)) {
        let is_code = at >= 2 && tokens[at - 2].is_message_id() && token.byte().is_some();
        if token.is_damaged() {
            unread.push((at, "is not a number"));
        } else if is_split_crc(tokens, at) {
            unread.push((at, "looks like half of a CRC"));
        } else if is_code && !inside.contains(&(at - 2)) {
            unread.push((at, "looks like a code, but has no CRC"));
        }
    }
    unread
}
