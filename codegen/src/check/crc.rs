//! A row has a CRC erratum exactly when its listed CRC is wrong.

use super::place::at;
use crate::finding::{Report, Severity};
use projector_table::{Command, PASSWORD_LEN, frame::table_crc};

/// The bytes that a frame can carry.
pub const VALUE_LENGTHS: [usize; 5] = [0, 1, 2, PASSWORD_LEN, 2 * PASSWORD_LEN];

/// The length of value with which a CRC belongs to a code.
pub fn value_len_of(code: u8, crc: u16) -> Option<usize> {
    VALUE_LENGTHS.into_iter().find(|len| table_crc(code, *len) == crc)
}

/// How a listed CRC has come from the right one, if that can be seen.
pub fn slip(code: u8, value_len: usize, listed: u16) -> Option<String> {
    let computed = table_crc(code, value_len);
    let (wrong, right) = (format!("{listed:04x}").into_bytes(), format!("{computed:04x}").into_bytes());
    let differing: Vec<_> = (0..4).filter(|at| wrong[*at] != right[*at]).collect();
    let dropped = |at: usize| listed < 0x1000 && [&right[..at], &right[at + 1..]].concat() == wrong[1..];
    Some(match (value_len_of(code, listed), differing.as_slice()) {
        (Some(0), _) => "the CRC of this frame without its value".into(),
        (Some(len), _) => format!("the CRC of this frame with the sizes for {len} value bytes"),
        _ if listed == computed.swap_bytes() => "the two bytes swapped".into(),
        _ if (0..4).any(dropped) => "a digit dropped".into(),
        (_, &[a, b]) if wrong[a] == right[b] && wrong[b] == right[a] => "two digits swapped".into(),
        _ => return None,
    })
}

/// The likeliest mend first. An erratum is offered only where the document may be at fault.
fn mend(command: &Command) -> String {
    const ERRATUM: &str = "If the document prints this word, keep it and add errata: { crc: \"why\" }";
    let (code, len, listed) = (command.code(), command.value_len(), command.listed_crc());
    let owner = (0..=u8::MAX).find(|other| table_crc(*other, len) == listed);
    let meant_as_hex =
        u8::from_str_radix(&code.to_string(), 16).ok().filter(|hex| value_len_of(*hex, listed).is_some());
    if let Some(hex) = meant_as_hex.filter(|hex| *hex != code) {
        format!("this CRC belongs to code {hex:#04x}, and {code} is decimal: write code: {hex:#04x}")
    } else if listed == command.computed_crc().swap_bytes() {
        format!("its two bytes are swapped, as they are on the wire: write crc: {:#06x}", command.computed_crc())
    } else if let Some(width @ (1 | 2)) = value_len_of(code, listed)
        && command.kind() == "write"
    {
        format!(
            "it is right for {width} value bytes, and this row carries {len}: if the write has another width than \
             the read, add write-width: {width} to the setting. {ERRATUM}"
        )
    } else if let Some(other_len) = value_len_of(code, listed) {
        format!("it is right for {other_len} value bytes, and this row carries {len}: check its role. {ERRATUM}")
    } else if let Some(owner) = owner {
        format!("this CRC belongs to code {owner:#04x}: check both numbers. {ERRATUM}")
    } else {
        let cause = slip(code, len, listed).map(|slip| format!("it has {slip}: ")).unwrap_or_default();
        format!("{cause}check it and the code. {ERRATUM}")
    }
}

pub(super) fn check(report: &mut Report, index: usize, command: &Command) {
    let (name, listed, computed) = (&command.name(), command.listed_crc(), command.computed_crc());
    let words = format!("listed {listed:#06x}, computed {computed:#06x}");
    let erratum = command.errata().iter().find(|erratum| erratum.kind() == "crc");
    let (severity, key, message, help) = match (listed == computed, erratum) {
        (true, None) => return,
        (false, Some(erratum)) => {
            (Severity::Erratum, "crc", format!("{words}: {}", erratum.note()), "acknowledged".into())
        }
        (false, None) => {
            (Severity::Error, "crc", format!("the CRC of `{name}` does not verify: {words}"), mend(command))
        }
        (true, Some(_)) => (
            Severity::Error,
            "errata",
            format!("`{name}` has a CRC erratum, but its CRC is right: {words}"),
            "remove the erratum, or restore the word that the document prints".into(),
        ),
    };
    let kind = if listed == computed { "needless-erratum" } else { "crc" };
    if let Some(finding) = report.add(severity, kind, report.tree.span_of(&at(index, key)), message, help) {
        finding.crc = Some((listed, computed));
    }
}
