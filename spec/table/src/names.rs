//! How names are matched with what people type, and how they become identifiers.

use alloc::{format, string::String, vec::Vec};

/// A name without its case and separators. A leading minus stays, so that `-30` is not `30`.
pub fn squash(name: &str) -> String {
    squashed(name).collect()
}

fn squashed(name: &str) -> impl Iterator<Item = char> {
    let significant = |&(at, c): &(usize, char)| (at == 0 && c == '-') || !matches!(c, '-' | '_' | ' ' | ',');
    name.trim().char_indices().filter(significant).map(|(_, c)| c.to_ascii_lowercase())
}

/// Whether two spellings mean the same name.
pub fn same(a: &str, b: &str) -> bool {
    squashed(a).eq(squashed(b))
}

/// Each candidate with its likeness to `typed`, the likest first.
#[cfg(feature = "std")]
fn ranked<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> Vec<(f64, &'a str)> {
    // The measure takes the product of both lengths, and no legal name is this long.
    const LONGEST: usize = 64;
    let typed: String = squashed(typed).take(LONGEST).collect();
    let candidates = candidates.into_iter().filter(|name| name.len() <= LONGEST);
    let mut scored: Vec<_> = candidates.map(|name| (strsim::jaro_winkler(&typed, &squash(name)), name)).collect();
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    scored
}

#[cfg(not(feature = "std"))]
fn ranked<'a>(_typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> Vec<(f64, &'a str)> {
    candidates.into_iter().map(|name| (0.0, name)).collect()
}

/// The candidate most like `typed`, if any is close.
#[cfg(feature = "std")]
pub fn nearest<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    ranked(typed, candidates).first().filter(|(score, _)| *score > 0.75).map(|(_, name)| *name)
}

/// A short list whole, or else the few names that are most like `typed`.
pub fn shortlist<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    const WHOLE_UP_TO: usize = 10;
    const SHOWN: usize = 4;
    let all: Vec<_> = candidates.into_iter().collect();
    if all.len() <= WHOLE_UP_TO {
        return list(all);
    }
    let others = all.len() - SHOWN;
    format!("{} and {others} more", list(ranked(typed, all).into_iter().take(SHOWN).map(|(_, name)| name)))
}

/// The candidate most like `typed`. Without `std` there is no measure of likeness.
#[cfg(not(feature = "std"))]
pub fn nearest<'a>(_typed: &str, _candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    None
}

/// `did you mean x? ` or nothing.
pub fn suggestion<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    nearest(typed, candidates).map(|name| format!("did you mean {name}? ")).unwrap_or_default()
}

/// Names joined by commas.
pub fn list<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    names.into_iter().collect::<Vec<_>>().join(", ")
}

/// The name of a type or a Rust variant: `VgaA`, `V4x3`, `V30`.
pub fn pascal(name: &str) -> String {
    let mut out = digit_prefix(name);
    for word in name.replace(':', "x").split('-') {
        let mut chars = word.chars();
        out.extend(chars.next().map(|c| c.to_ascii_uppercase()));
        out.extend(chars);
    }
    out
}

/// The name of a Python property: `lamp_hours`.
pub fn snake(name: &str) -> String {
    name.replace(['-', ':'], "_")
}

/// The name of a Python enum member: `VGA_A`, `V4_3`, `V30`.
pub fn shouted(name: &str) -> String {
    digit_prefix(name) + &snake(name).to_ascii_uppercase()
}

fn digit_prefix(name: &str) -> String {
    String::from(if name.starts_with(|c: char| c.is_ascii_digit()) { "V" } else { "" })
}

/// What a user gave, safe to print.
pub fn quoted(given: &str) -> String {
    alloc::format!("{:?}", given.chars().take(60).collect::<String>())
}
