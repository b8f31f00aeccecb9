//! A spec of what a unit answered, for one that fits no table.

use super::{settings::Draft, yaml};
use crate::check::REVIEW;
use projector_table::{Model, Parts, frame::hex};

/// One read that was sent to the unit.
#[derive(Clone, Copy, Debug)]
pub struct Answer<'a> {
    /// The read's code.
    pub code: u8,
    /// Every byte that came.
    pub reply: &'a [u8],
    /// The model by whose table the reply is a value.
    pub understood_by: Option<&'a Model>,
    /// The unit does not know the code.
    pub is_lacking: bool,
}

/// The spec extends `base`, without the reads that the unit lacks and with those that it has besides.
pub fn from_answers(base: &Model, answers: &[Answer]) -> String {
    let (mut rows, mut settings, mut without) = (Vec::new(), Vec::new(), Vec::new());
    for answer in answers {
        let (code, reply, on_base) = (answer.code, hex(answer.reply), base.command_by_code(answer.code));
        let theirs = answer.understood_by.and_then(|model| {
            let row = model.command_by_code(code)?;
            Some((model, row, model.read_by(row)?))
        });
        match (theirs, on_base) {
            (Some(_), Some(row)) => {
                rows.push(format!("  - {{ code: {code:#04x}, crc: {:#06x} }}  # {reply}", row.computed_crc()))
            }
            (Some((model, row, setting)), None) => {
                let (name, crc, reads) = (row.name(), row.computed_crc(), setting.name());
                rows.push(format!(
                    "  - {{ name: {name}, code: {code:#04x}, crc: {crc:#06x}, reads: {reads} }}  # {reply}"
                ));
                let reviews = vec![format!("what the bytes mean is taken from the {}", model.name())];
                settings.push(yaml::setting(&Draft { setting: setting.parts().clone(), reviews }));
            }
            (None, Some(row)) if answer.is_lacking => without.push(row.name()),
            (None, None) if answer.is_lacking => {}
            (None, _) => rows.push(format!("  # {code:#04x} gave no value: {reply}")),
        }
    }
    let mut lines = vec![
        "format: 1".to_owned(),
        format!("id: my-dell  {REVIEW} the name on the case, in lowercase"),
        format!("extends: \"{}\"", base.id()),
        "document: \"What one unit answered to `projector doctor`\"".into(),
        format!("without: [{}]", without.join(", ")),
    ];
    for (key, entries) in [("commands", rows), ("settings", settings)] {
        let is_empty = entries.iter().all(|entry| entry.trim_start().starts_with('#'));
        lines.extend((!is_empty).then(|| format!("\n{key}:")).into_iter().chain(entries));
    }
    lines.join("\n") + "\n"
}
