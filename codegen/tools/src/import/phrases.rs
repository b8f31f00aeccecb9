//! The text between rows' numbers, in pieces: names, comments, and what belongs to the page.

use super::tokens::Token;
use super::words::is_heading;
use std::ops::Range;

const MAX_NAME_WORDS: usize = 10;
/// A name that is wrapped often has one of these alone on its last line.
const LAST_WORDS: &str = "read write on off state status up down in out mode";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// It could be a name.
    Text,
    /// Values or a note. Where nothing marks its end, it may have run into a name.
    Remark,
    /// Numbers, headings, footers and prose.
    Furniture,
}

#[derive(Clone, Debug)]
pub(super) struct Phrase {
    pub words: Range<usize>,
    pub kind: Kind,
}

pub(super) fn text(tokens: &[Token], words: Range<usize>) -> String {
    projector_table::text::tidy(&tokens[words].iter().map(|token| token.text.as_str()).collect::<Vec<_>>().join(" "))
}

pub(super) fn ends_a_name(text: &str) -> bool {
    LAST_WORDS.split(' ').any(|word| word.eq_ignore_ascii_case(text))
}

fn begins_remark(token: &Token) -> bool {
    let is_marker = token.text.ends_with(':') && token.text.starts_with(|c: char| c.is_ascii_digit());
    let word = token.text.trim_start_matches('(');
    token.has_prefix() || is_marker || word.starts_with("0x") || ["Range", "See"].contains(&word)
}

/// `0x00~0x0f`, `(0x00~0x0f)` and `Note 2` are complete, so that a name may follow.
pub(super) fn ends_remark(tokens: &[Token], at: usize) -> bool {
    let is_note = at > 0 && tokens[at - 1].text == "Note";
    let text = &tokens[at].text;
    is_note || (text.to_lowercase().contains("0x") && !text.ends_with([':', '~', '-']))
}

fn kind(tokens: &[Token], words: Range<usize>) -> Kind {
    let (first, all) = (&tokens[words.start], text(tokens, words.clone()));
    let is_footer = all.to_lowercase().starts_with("page ") || all.contains(['©', '®']) || all.starts_with('#');
    if first.is_constant() || !all.contains(char::is_alphanumeric) || is_footer || is_heading(&all) {
        Kind::Furniture
    } else if begins_remark(first) || first.text.starts_with(|c: char| c.is_ascii_digit() || c == '(') {
        Kind::Remark
    } else if words.len() > MAX_NAME_WORDS || (words.len() > 2 && all.ends_with('.')) {
        Kind::Furniture
    } else {
        Kind::Text
    }
}

pub(super) fn split(tokens: &[Token], region: Range<usize>) -> Vec<Phrase> {
    let (mut phrases, mut start) = (Vec::new(), region.start);
    for next in region.start + 1..=region.end {
        let is_over = next == region.end
            || tokens[next].cell != tokens[next - 1].cell
            || begins_remark(&tokens[next])
            || ends_remark(tokens, next - 1);
        if is_over {
            phrases.push(Phrase { words: start..next, kind: kind(tokens, start..next) });
            start = next;
        }
    }
    phrases
}
