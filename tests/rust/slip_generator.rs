//! The single slips that a person can make in typing a spec. The tests of `spec check` and `spec verify` share them.

use projector_core::{Model, models};
use std::collections::BTreeMap;
use std::ops::Range;

const ROLES: [&str; 6] = ["reads: ", "writes: ", "sets: ", "cycles: ", "steps: ", "does: "];

pub struct Slip {
    pub kind: &'static str,
    /// In the order of the file.
    pub edits: Vec<(Range<usize>, String)>,
}

/// The text of a row's or a setting's value, up to the comma or bracket that ends it.
fn value_after(text: &str, line: &Range<usize>, key: &str) -> Option<Range<usize>> {
    let start = line.start + text[line.clone()].find(key)? + key.len();
    let rest = &text[start..line.end];
    let len = match rest.as_bytes()[0] {
        b'{' => rest.find('}')? + 1,
        b'[' => rest.find(']')? + 1,
        _ => rest.find([',', ' ']).unwrap_or(rest.len()),
    };
    Some(start..start + len)
}

fn lines(text: &str) -> Vec<Range<usize>> {
    text.lines()
        .map(|line| {
            line.as_ptr().addr() - text.as_ptr().addr()..line.as_ptr().addr() - text.as_ptr().addr() + line.len()
        })
        .collect()
}

fn byte(text: &str) -> Option<u8> {
    u8::from_str_radix(text.strip_prefix("0x")?, 16).ok()
}

fn is_shared(model: &Model, has_it: impl Fn(&Model) -> bool) -> bool {
    models::all().filter(|other| other.id() != model.id() && has_it(other)).count() >= 2
}

fn documents(model: &Model, setting: &str) -> bool {
    let carried = |row| model.read_by(row).or(model.written_by(row)).is_some_and(|own| own.name() == setting);
    model.commands().iter().any(|row| !row.is_assumed() && carried(row))
}

fn row_slips(text: &str, model: &Model) -> Vec<Slip> {
    let (mut slips, mut last_with_role) = (Vec::new(), BTreeMap::new());
    for line in lines(text).iter().filter(|line| text[line.start..].starts_with("  - {")) {
        let code = value_after(text, line, "code: ").unwrap();
        let row = model.command_by_code(byte(&text[code.clone()]).unwrap()).unwrap();
        let has_it = |other: &Model| {
            other.command_by_code(row.code()).is_some_and(|theirs| !theirs.is_assumed() && theirs.name() == row.name())
        };
        if !is_shared(model, has_it) {
            continue;
        }
        let mut slip = |kind, edits| slips.push(Slip { kind, edits });
        slip(
            "a code mistyped",
            vec![(code, format!("{:#04x}", row.code() ^ [0x01, 0x10, 0x02][usize::from(row.code()) % 3]))],
        );
        let Some((key, role)) = ROLES.iter().find_map(|key| Some((*key, value_after(text, line, key)?))) else {
            continue;
        };
        let written = &text[role.clone()];
        if let Some(earlier) =
            last_with_role.insert(key, role.clone()).filter(|earlier| text[earlier.clone()] != *written)
        {
            slip("two roles crossed", vec![(earlier.clone(), written.into()), (role.clone(), text[earlier].into())]);
        }
        if key == "steps: " {
            slip(
                "a step reversed",
                vec![(
                    role,
                    if written.contains("-1") { written.replace("-1", "1") } else { written.replace('1', "-1") },
                )],
            );
        } else if key == "sets: " {
            let setting = model.setting_of(row).unwrap();
            let other =
                setting.choices().iter().rfind(|choice| !model.effect_text(row).ends_with(choice.name())).unwrap();
            slip("a value changed", vec![(role, format!("{{ {}: \"{}\" }}", setting.name(), other.name()))]);
        }
    }
    slips
}

fn setting_slips(text: &str, model: &Model) -> Vec<Slip> {
    let (mut slips, mut current) = (Vec::new(), None);
    for line in lines(text).iter().skip_while(|line| !text[line.start..].starts_with("settings:")) {
        let name = text[line.clone()].strip_prefix("  ").and_then(|rest| rest.split(':').next());
        current = name.filter(|name| !name.starts_with(' ')).and_then(|name| model.setting(name)).or(current);
        let Some(setting) = current else { continue };
        let theirs =
            |other: &'_ Model| other.setting(setting.name()).filter(|_| documents(other, setting.name())).cloned();
        if let Some(written) = value_after(text, line, "range: ")
            .filter(|_| is_shared(model, |other| theirs(other).is_some_and(|it| it.range() == setting.range())))
        {
            let (least, most) = setting.range().unwrap().into_inner();
            for range in [format!("[{least}, {}]", most - 1), format!("[{}, {most}]", least + 1)] {
                slips.push(Slip { kind: "a range changed", edits: vec![(written.clone(), range)] });
            }
        }
        let mut earlier: Option<Range<usize>> = None;
        for choice in setting.choices() {
            let has_it = |other: &Model| {
                theirs(other).is_some_and(|it| {
                    it.choices().iter().any(|it| (it.name(), it.byte()) == (choice.name(), choice.byte()))
                })
            };
            let keys = [format!(" {}: ", choice.name()), format!("\"{}\": ", choice.name())];
            let written =
                keys.iter().find_map(|key| value_after(text, line, key)).filter(|it| byte(&text[it.clone()]).is_some());
            let Some(written) = written.filter(|_| is_shared(model, has_it)) else { continue };
            slips.push(Slip {
                kind: "a value changed",
                edits: vec![(written.clone(), format!("{:#04x}", choice.byte().unwrap() ^ 0x20))],
            });
            if let Some(earlier) = earlier.replace(written.clone()) {
                let mut edits = vec![(earlier.clone(), text[written.clone()].into()), (written, text[earlier].into())];
                edits.sort_by_key(|(span, _)| span.start);
                slips.push(Slip { kind: "two values crossed", edits });
            }
        }
    }
    slips
}

impl Slip {
    pub fn applied_to(&self, text: &str) -> String {
        let mut slipped = text.to_owned();
        for (span, new) in self.edits.iter().rev() {
            slipped.replace_range(span.clone(), new);
        }
        slipped
    }
}

/// The text of a built-in model's spec, and its slips.
pub fn slips_of(model: &Model) -> (String, Vec<Slip>) {
    let text = std::fs::read_to_string(format!("{}/../spec/{}.yaml", env!("CARGO_MANIFEST_DIR"), model.id())).unwrap();
    let slips = row_slips(&text, model).into_iter().chain(setting_slips(&text, model)).collect();
    (text, slips)
}
