//! The table's words, as numbers and as names.

use projector_codegen::check::identifiers::{self, MAX_NAME, Scope};
use projector_table::Command;
use projector_table::text::tidy;
use std::collections::HashSet;

pub(super) const MAX_TEXT: usize = 120;

/// `0x1F`, `1Fh` or `1F`.
pub(super) fn hex(text: &str) -> Option<u16> {
    let digits = text.strip_prefix("0x").or(text.strip_prefix("0X")).or(text.strip_suffix(['h', 'H'])).unwrap_or(text);
    u16::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))
}

/// A description without case, punctuation, a plural or the word "source" in front.
fn essence(text: &str) -> String {
    let kept: String = text.chars().filter(|c| c.is_alphanumeric() || *c == '+').collect::<String>().to_lowercase();
    let kept = kept.strip_prefix("source").filter(|rest| !rest.is_empty()).unwrap_or(&kept);
    kept.trim_end_matches('s').into()
}

/// Whether a description says what a known command's does.
pub(super) fn same_label(description: &str, command: &Command) -> bool {
    let ours = essence(description);
    !ours.is_empty() && (ours == essence(command.label()) || ours == essence(command.name()))
}

pub(super) fn kebab(text: &str) -> String {
    let text = text.trim().to_lowercase().replace('+', " up");
    let text = text.strip_suffix(['-', '\u{2013}']).map_or(text.clone(), |stem| format!("{stem} down"));
    let words: Vec<_> = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    // Room is left for what is added to a name.
    words.join("-").chars().take(MAX_NAME - 18).collect::<String>().trim_end_matches('-').into()
}

/// Text from a document, cut to the length of a line.
pub(crate) fn quoted(text: &str) -> String {
    quoted_whole(&tidy(text).chars().take(MAX_TEXT).collect::<String>())
}

/// Brackets count towards the loader's limit, even in quotes.
pub(crate) fn quoted_whole(text: &str) -> String {
    let text = tidy(text).replace(['[', '{'], "(").replace([']', '}'], ")");
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

/// A name that is legal in its scope.
pub(super) fn legal(scope: Scope, name: &str, prefix: &str) -> String {
    let prefixed = format!("{prefix}-{}", kebab(name));
    if identifiers::objection(scope, name).is_none() { name.into() } else { prefixed.trim_end_matches('-').into() }
}

/// The names of one scope, kept distinct.
#[derive(Default)]
pub(super) struct Taken(HashSet<String>);

impl Taken {
    /// `name`, or if that is taken, `name` with the byte that it stands for.
    pub fn claim(&mut self, name: &str, byte: u8) -> String {
        let stem = kebab(name);
        let fallbacks =
            (0..).map(|nth| if nth == 0 { format!("{stem}-{byte:02x}") } else { format!("{stem}-{byte:02x}-{nth}") });
        let free = |name: &String| identifiers::spellings(name).iter().all(|spelling| !self.0.contains(spelling));
        let name = [name.to_owned()].into_iter().chain(fallbacks).find(free).unwrap_or_default();
        self.0.extend(identifiers::spellings(&name));
        name
    }
}

/// Whether the text is made of the words in a table's headings.
pub(super) fn is_heading(text: &str) -> bool {
    const WORDS: &str = "command description name function header address code size of the payload crc crc16 checksum \
        for entire packet msg message id value comment comments remarks notes word byte";
    let is_known = |word: &str| WORDS.split_whitespace().any(|known| known.eq_ignore_ascii_case(word));
    tokens(text).next().is_some() && tokens(text).all(is_known)
}

pub(super) fn tokens(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|token| !token.is_empty())
}

/// Whether the text has a word such as `0xffc6`, even a damaged one. Comments and prose have only bytes.
pub(super) fn has_table_word(text: &str) -> bool {
    tokens(text).any(|token| (5..=7).contains(&token.len()) && token.to_ascii_lowercase().starts_with("0x"))
}
