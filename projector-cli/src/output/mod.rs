//! Printing, which unlike `println!` survives a closed pipe.

use crate::failure::{Failure, Outcome, REFUSED};
use serde_json::Value as Json;
use std::fmt::Display;
use std::io::{self, Write};

pub fn print(text: impl Display) -> Outcome {
    let mut stdout = io::stdout().lock();
    let written = stdout.write_all(format!("{text}\n").as_bytes()).and_then(|()| stdout.flush());
    written.map_err(|cause| match cause.kind() {
        // The reader has all that it wants.
        io::ErrorKind::BrokenPipe => Failure::new(0, ""),
        _ => Failure::new(REFUSED, format!("cannot write the output: {cause}")),
    })
}

pub fn print_json(json: impl Into<Json>) -> Outcome {
    print(format_args!("{:#}", json.into()))
}

/// A line on stderr.
pub fn note(text: impl Display) {
    let _ = io::stderr().write_all(format!("{text}\n").as_bytes());
}

/// Rows in aligned columns. A row's last cell does not widen its column.
pub fn table(rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let rows: Vec<_> = rows.into_iter().collect();
    let width = |column: usize| {
        rows.iter().filter(|row| column + 1 < row.len()).map(|row| row[column].chars().count()).max().unwrap_or(0)
    };
    let widths: Vec<_> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}  "));
        cells.collect::<String>().trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

/// A row for [`table`].
macro_rules! row {
    ($($cell:expr),* $(,)?) => { vec![$($cell.to_string()),*] };
}
pub(crate) use row;
