//! Turns the names of settings, keys and scenes into labels for the page and for Home Assistant.

const UPPER_CASE_WORDS: [&str; 14] =
    ["a", "b", "c", "bnc", "dvi", "hdmi", "lan", "m1", "osd", "pip", "rca", "rgb", "usb", "vga"];
const SPECIAL_SPELLINGS: [(&str, &str); 6] = [
    ("h", "horizontal"),
    ("v", "vertical"),
    ("s-video", "S-Video"),
    ("srgb", "sRGB"),
    ("ycbcr", "YCbCr"),
    ("ypbpr", "YPbPr"),
];

fn special_spelling(word: &str) -> Option<&'static str> {
    SPECIAL_SPELLINGS.iter().find(|(plain, _)| *plain == word).map(|(_, spelling)| *spelling)
}

fn word_label(word: &str) -> String {
    match special_spelling(word) {
        Some(spelling) => spelling.to_owned(),
        None if UPPER_CASE_WORDS.contains(&word) => word.to_uppercase(),
        None => word.to_owned(),
    }
}

/// `lamp-hours` becomes "Lamp hours", and `vga-a` becomes "VGA A".
pub fn label(name: &str) -> String {
    let mut text = match special_spelling(name) {
        Some(spelling) => spelling.to_owned(),
        None => name.split('-').map(word_label).collect::<Vec<_>>().join(" "),
    };
    let first_word_is_lower_case = text.split(' ').next().is_some_and(|word| !word.contains(char::is_uppercase));
    if first_word_is_lower_case && let Some(initial) = text.get_mut(..1) {
        initial.make_ascii_uppercase();
    }
    text
}

/// A scene's name as its author wrote it, with the first letter in upper case.
pub fn scene_label(name: &str) -> String {
    let mut letters = name.chars();
    match letters.next() {
        Some(first) => first.to_uppercase().chain(letters).collect(),
        None => String::new(),
    }
}
