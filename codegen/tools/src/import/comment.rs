//! Ranges and choices in the value and comment cells.

/// Stands between two cells of remarks, so that a label does not run on into the next.
pub(super) const CELL_END: char = '|';

/// The number at the start of `text`, in hex with `0x` or else in decimal, and the rest.
fn number(text: &str) -> Option<(i32, bool, &str)> {
    let hex = text.strip_prefix("0x").or(text.strip_prefix("0X"));
    let (digits, radix) = hex.map_or((text, 10), |digits| (digits, 16));
    let sign = usize::from(hex.is_none() && digits.starts_with('-'));
    let end = digits[sign..].find(|c: char| !c.is_digit(radix)).map_or(digits.len(), |end| sign + end);
    Some((i32::from_str_radix(&digits[..end], radix).ok()?, hex.is_some(), &digits[end..]))
}

/// The offsets at which a word begins.
fn word_starts(text: &str) -> impl Iterator<Item = usize> {
    let after_gap = |at: &usize| text[..*at].chars().next_back().is_none_or(|c| c.is_whitespace() || "(,;".contains(c));
    text.char_indices().map(|(at, _)| at).filter(after_gap)
}

/// `0x01:` or `1 =`, but not the `4:` of `4:3`. Gives the byte and the rest.
fn marker(text: &str) -> Option<(u8, &str)> {
    let (byte, is_hex, rest) = number(text)?;
    let label = rest.trim_start().strip_prefix([':', '='])?;
    (is_hex || !label.starts_with(|c: char| c.is_ascii_digit())).then_some((byte.try_into().ok()?, label))
}

/// Each byte with its label, in the order printed.
pub(super) fn choices(text: &str) -> Vec<(u8, String)> {
    let marked = marked_choices(text);
    if marked.is_empty() { separated_choices(text).unwrap_or_default() } else { marked }
}

/// `1 Eco`, `1 - Eco`, `1. Eco` or `1) Eco`, but not `1 to 5`.
fn list_item(text: &str) -> Option<(u8, String)> {
    let (byte, _, rest) = number(text)?;
    let label = rest.trim_start_matches(['.', ')']).strip_prefix(' ')?;
    let label = label.trim_start_matches([' ', '-', '\u{2013}']).trim_end_matches([' ', '.']);
    let is_name = label.contains(|c: char| c.is_alphabetic() || c == ':');
    if !is_name || range_at(text).is_some() {
        return None;
    }
    Some((byte.try_into().ok()?, label.to_owned()))
}

/// `0 Normal; 1 Eco`, or the same with commas. Prose has numbers too, so it takes two or more bytes that rise.
fn separated_choices(text: &str) -> Option<Vec<(u8, String)>> {
    let text = text.split("See Note").next()?;
    let separator = if text.contains(';') { ';' } else { ',' };
    let mut choices = Vec::new();
    for piece in text.split([separator, CELL_END]).map(str::trim).filter(|piece| !piece.is_empty()) {
        if choices.is_empty() {
            // The value column may come before the first item.
            choices.extend(word_starts(piece).find_map(|at| list_item(&piece[at..])));
        } else {
            choices.push(list_item(piece)?);
        }
    }
    let rises = choices.windows(2).all(|pair| pair[0].0 < pair[1].0);
    (choices.len() >= 2 && rises).then_some(choices)
}

/// `0x00: Normal 0x01: Eco`.
fn marked_choices(text: &str) -> Vec<(u8, String)> {
    let is_note = |at: usize| text[..at].trim_end().to_lowercase().ends_with("note");
    let markers = word_starts(text).filter_map(|at| Some((at, marker(&text[at..])?)));
    let markers: Vec<_> = markers.take(512).filter(|(at, _)| !is_note(*at)).collect();
    let label = |(index, (_, (byte, rest))): (usize, &(usize, (u8, &str)))| {
        let end = markers.get(index + 1).map_or(text.len(), |(next, _)| *next);
        let label =
            text.get(text.len() - rest.len()..end).and_then(|label| label.split(CELL_END).next()).unwrap_or_default();
        (*byte, label.split("See Note").next().unwrap_or_default().trim_matches([' ', ',', ';']).to_owned())
    };
    markers.iter().enumerate().map(label).collect()
}

fn range_at(text: &str) -> Option<(i32, i32)> {
    let (least, is_hex, rest) = number(text)?;
    let rest = rest.trim_start();
    let rest = rest.strip_prefix(['~', '-', '\u{2013}', '\u{ff5e}', '\u{301c}']).or(rest.strip_prefix("to "))?;
    let (most, ..) = number(rest.trim_start())?;
    // 0xfb~0x05 is -5 to 5.
    Some((if is_hex && least > most && (0x80..=0xff).contains(&least) { least - 0x100 } else { least }, most))
}

/// Every range, in the order printed: the value column's comes before the comment's.
pub(super) fn ranges(text: &str) -> Vec<(i32, i32)> {
    word_starts(text).filter_map(|at| range_at(&text[at..])).filter(|(least, most)| least <= most).collect()
}

/// `in steps of 5`, or `step 5`.
pub(super) fn step(text: &str) -> Option<u16> {
    let text = text.to_lowercase();
    let (_, rest) = text.split_once("step")?;
    let (step, ..) = number(rest.trim_start_matches(['s', ':', '=', ' ']).trim_start_matches("of "))?;
    step.try_into().ok().filter(|step| *step > 0)
}

pub(super) fn range(text: &str) -> Option<(i32, i32)> {
    ranges(text).pop()
}

/// Whether a line is part of a comment.
pub(super) fn is_piece(text: &str) -> bool {
    // Prose names bytes too, but not so soon. A few words may be the end of the label before.
    let begins =
        |at: usize| marker(&text[at..]).is_some() || (text[at..].starts_with("0") && range_at(&text[at..]).is_some());
    let mut words = word_starts(text).filter(|at| !text[*at..].starts_with(' ')).take(4);
    text.len() < 600 && words.any(begins) && (range(text).is_some() || !choices(text).is_empty())
}
