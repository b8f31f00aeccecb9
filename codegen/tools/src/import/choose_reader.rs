//! Chooses among the readers. The CRCs say which rows the text has, so none can be lost unnoticed.

use super::printed::{Printed, Unread};
use super::stream::{self, Found, Naming};
use super::{columns, rows};
use projector_table::{Model, names};

pub(super) fn read(text: &str, siblings: &[&Model]) -> (Vec<Printed>, Unread) {
    let (found, mut unread) = stream::read(text, siblings);
    let by_rows = rows::read(text);
    if !by_rows.rows.is_empty() && found.iter().all(|found| bears_out(&by_rows, found)) {
        return (by_rows.rows, by_rows.unread);
    }
    let by_columns = columns::read(text, siblings).filter(|(rows, _)| rows.len() > found.len());
    if let Some(by_columns) = by_columns {
        return by_columns;
    } else if found.is_empty() {
        return (Vec::new(), by_rows.unread);
    }
    for Found { row, .. } in found.iter().filter(|found| found.naming == Naming::Doubtful) {
        let Printed { code, description, .. } = row;
        let mend = "put it alone before the row's numbers, on their line";
        let problem = format!("the name of code {code:#04x} is uncertain, and {description:?} was taken; {mend}");
        unread.push((row.line, problem));
    }
    (found.into_iter().map(|found| found.row).collect(), unread)
}

/// Whether reading row by row has given this row too, under the right name. That reader is better at comments.
fn bears_out(by_rows: &rows::Table, found: &Found) -> bool {
    let is_reported = || by_rows.unread.iter().any(|(line, _)| *line == found.row.line);
    let mut same_numbers = by_rows.rows.iter().filter(|row| (row.code, row.crc) == (found.row.code, found.row.crc));
    let is_named_right = |row: &Printed| {
        let (ours, theirs) = (names::squash(&row.description), names::squash(&found.row.description));
        let has_own_cell = by_rows.has_cells && (ours.is_empty() || !theirs.ends_with(&ours));
        let is_same = ours == theirs && (by_rows.has_cells || found.naming != Naming::Doubtful);
        is_same || (has_own_cell && (found.naming != Naming::Known || ours.starts_with(&theirs)))
    };
    same_numbers.any(is_named_right) || (!found.verifies && (by_rows.has_cells || is_reported()))
}
