//! Names for the choices that a comment lists, and PJLink numbers for inputs.

use super::words::{Taken, kebab, legal};
use projector_codegen::check::identifiers::Scope;
use projector_table::vocabulary::{OFF, ON};
use projector_table::{Choice, ChoiceParts, Parts, Setting, names};

/// Spellings in Dell's tables that no likeness of letters would find.
const SYNONYMS: &[(&str, &str)] = &[
    ("no-source", "none"),
    ("cvbs", "composite"),
    ("warm-up", "warming-up"),
    ("t-chinese", "traditional-chinese"),
    ("s-chinese", "simplified-chinese"),
];

/// Words in an input's name, with its PJLink type. The first that is found counts.
const INPUT_TYPES: &[(&[&str], u8)] = &[
    (&["ypbpr", "ycbcr", "component", "composite", "video", "scart"], 2),
    (&["hdmi", "dvi", "digital", "displayport"], 3),
    (&["viewer", "card"], 4),
    (&["wireless", "network", "lan", "usb"], 5),
];

/// A setting's choices on the other models, likest first.
pub(super) fn known<'a>(bases: &[&'a Setting]) -> Vec<&'a Choice> {
    bases.iter().flat_map(|base| base.choices().iter()).collect()
}

fn name(byte: u8, label: &str, known: &[&Choice]) -> String {
    let plain = kebab(label);
    let plain = SYNONYMS.iter().find(|(from, _)| *from == plain).map_or(&*plain, |(_, to)| to);
    let plain = plain.trim_end_matches("-mode").trim_end_matches("min").trim_end_matches('-');
    let bracketed = label.split(['(', ')']).map(str::trim);
    let same = |text: &str| known.iter().find(|choice| names::same(choice.name(), text));
    // A looser likeness counts only if the byte agrees too.
    let at_byte = || known.iter().filter(|choice| choice.byte() == Some(byte));
    let by_word = || at_byte().find(|choice| plain.split('-').any(|word| word == choice.name()));
    let by_letters = || {
        let nearest = names::nearest(plain, at_byte().map(|choice| choice.name()))?;
        same(nearest).filter(|_| plain.len() > 5 && !nearest.contains('-') && plain.get(..4) != Some("vga-"))
    };
    match [plain].into_iter().chain(bracketed).find_map(same).or_else(by_word).or_else(by_letters) {
        Some(choice) => choice.name().to_string(),
        None if label.contains(':') && label.len() < 8 && label.chars().all(|c| c.is_ascii_digit() || c == ':') => {
            legal(Scope::Choice, label, "value")
        }
        None => legal(Scope::Choice, plain, "value"),
    }
}

pub(super) fn named(printed: &[(u8, String)], known: &[&Choice]) -> Vec<Choice> {
    let mut taken = Taken::default();
    printed.iter().map(|(byte, label)| choice(&taken.claim(&name(*byte, label, known), *byte), Some(*byte))).collect()
}

pub(super) fn choice(name: &str, byte: Option<u8>) -> Choice {
    ChoiceParts { name: name.to_owned().into(), byte, pjlink: None, select: None }.build()
}

/// Off and on, if the two labels say which is which.
pub(super) fn as_switch(printed: &[(u8, String)]) -> Option<Vec<Choice>> {
    let [(first, a), (second, b)] = printed else { return None };
    let sense = |label: &str, other: &str| {
        let (label, other) = (kebab(label), kebab(other));
        let says = |any: &[&str]| label.split('-').any(|word| any.contains(&word));
        let negated = label.starts_with('u') && label.get(2..) == Some(&other);
        i8::from(says(&[ON, "yes", "enable", "enabled"]))
            - i8::from(negated || says(&[OFF, "no", "disable", "disabled"]))
    };
    let negated = kebab(a).get(2..) == Some(&kebab(b)) || kebab(b).get(2..) == Some(&kebab(a));
    let (off, on) = match (sense(a, b), sense(b, a)) {
        (-1, 1) => (first, second),
        (1, -1) => (second, first),
        (-1, 0) if negated => (first, second),
        (0, -1) if negated => (second, first),
        _ => return None,
    };
    Some(vec![choice(OFF, Some(*off)), choice(ON, Some(*on))])
}

/// Numbers the inputs that can be selected: as on other models where that is free. Says whether any was guessed.
pub(super) fn number_inputs(inputs: &mut [Choice], selected: &[&str], known: &[&Choice]) -> bool {
    let mut guessed = false;
    for by_guess in [false, true] {
        for at in 0..inputs.len() {
            let name = inputs[at].name();
            if inputs[at].pjlink().is_some() || !selected.contains(&name) {
                continue;
            }
            let says = |(words, _): &&(&[&str], u8)| name.split('-').any(|word| words.contains(&word));
            let kind = INPUT_TYPES.iter().find(says).map_or(1, |(_, kind)| *kind);
            let candidates: Vec<u8> = if !by_guess {
                known.iter().filter(|choice| choice.name() == name).filter_map(|choice| choice.pjlink()).collect()
            } else {
                [kind, 1].iter().flat_map(|kind| (1..=9).map(move |nth| 10 * kind + nth)).collect()
            };
            inputs[at].parts_mut().pjlink =
                candidates.into_iter().find(|free| inputs.iter().all(|input| input.pjlink() != Some(*free)));
            guessed |= by_guess;
        }
    }
    guessed
}
