//! Names as a person would write them, for the page and for Home Assistant.

const IN_CAPITALS: [&str; 14] =
    ["a", "b", "c", "bnc", "dvi", "hdmi", "lan", "m1", "osd", "pip", "rca", "rgb", "usb", "vga"];
const SPELT: [(&str, &str); 6] = [
    ("h", "horizontal"),
    ("v", "vertical"),
    ("s-video", "S-Video"),
    ("srgb", "sRGB"),
    ("ycbcr", "YCbCr"),
    ("ypbpr", "YPbPr"),
];

fn spelt(word: &str) -> Option<&'static str> {
    SPELT.iter().find(|(plain, _)| *plain == word).map(|(_, spelling)| *spelling)
}

/// `lamp-hours` is "Lamp hours", and `vga-a` is "VGA A".
pub fn label(name: &str) -> String {
    let spell = |word: &str| match spelt(word) {
        Some(spelling) => spelling.to_owned(),
        None if IN_CAPITALS.contains(&word) => word.to_uppercase(),
        None => word.to_owned(),
    };
    let mut text = spelt(name).map_or_else(|| name.split('-').map(spell).collect::<Vec<_>>().join(" "), str::to_owned);
    let first_word_is_plain = text.split(' ').next().is_some_and(|word| !word.contains(char::is_uppercase));
    if let Some(initial) = text.get_mut(..1).filter(|_| first_word_is_plain) {
        initial.make_ascii_uppercase();
    }
    text
}

/// A scene has the name that its author gave it, with a capital.
pub fn scene_label(name: &str) -> String {
    let mut letters = name.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
