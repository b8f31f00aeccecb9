//! Printing, which unlike `println!` survives a closed pipe.

mod terminal;

pub use terminal::{Stream, Tone};

use crate::error::{CliError, CliResult, EXIT_REFUSED};
use serde_json::Value as Json;
use std::fmt::Display;
use std::io::{self, Write};

/// Data, exactly as it is.
pub fn print(text: impl Display) -> CliResult {
    let mut stdout = io::stdout().lock();
    let written = stdout.write_all(format!("{text}\n").as_bytes()).and_then(|()| stdout.flush());
    written.map_err(|cause| match cause.kind() {
        // The reader has all that it wants.
        io::ErrorKind::BrokenPipe => CliError::new(0, ""),
        _ => CliError::new(EXIT_REFUSED, format!("cannot write the output: {cause}")),
    })
}

pub fn print_json(json: impl Into<Json>) -> CliResult {
    print(format_args!("{:#}", json.into()))
}

/// Prose for people.
pub fn print_prose(text: impl Display) -> CliResult {
    print(for_people(Stream::Out, &text.to_string()))
}

/// A line on stderr.
pub fn print_stderr(text: impl Display) {
    let _ = io::stderr().write_all(format!("{}\n", for_people(Stream::Err, &text.to_string())).as_bytes());
}

fn for_people(stream: Stream, text: &str) -> String {
    const OPENINGS: [(&str, Tone); 3] = [("error:", Tone::Bad), ("warning:", Tone::Warning), ("note:", Tone::Dim)];
    let coloured = |line: &str| {
        let opened =
            |(word, tone): &(&str, Tone)| Some(line.strip_prefix(word)?).map(|rest| stream.paint(*tone, word) + rest);
        OPENINGS.iter().find_map(opened).unwrap_or_else(|| line.into())
    };
    stream.wrap(&text.split('\n').map(coloured).collect::<Vec<_>>().join("\n"))
}

/// Text for standard output, in colour on a terminal.
pub fn paint(tone: Tone, text: impl ToString) -> String {
    Stream::Out.paint(tone, text)
}

/// Rows in aligned columns. A row's last cell does not widen its column.
pub fn table(rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let rows: Vec<_> = rows.into_iter().collect();
    let width = |column: usize| {
        rows.iter().filter(|row| column + 1 < row.len()).map(|row| visible_len(&row[column])).max().unwrap_or(0)
    };
    let widths: Vec<_> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    rows.iter().map(|row| aligned(row, &widths)).collect::<Vec<_>>().join("\n")
}

/// One line of a table.
pub fn aligned(cells: &[String], widths: &[usize]) -> String {
    let Some((last, others)) = cells.split_last() else { return String::new() };
    let padded =
        |(cell, width): (&String, &usize)| format!("{cell}{}  ", " ".repeat(width.saturating_sub(visible_len(cell))));
    Stream::Out.wrap_hanging(&others.iter().zip(widths).map(padded).collect::<String>(), last).trim_end().into()
}

fn visible_len(cell: &str) -> usize {
    console::strip_ansi_codes(cell).chars().count()
}

/// The first row of a [`table`].
pub fn headings<'a>(titles: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    titles.into_iter().map(|title| paint(Tone::Bold, title.to_uppercase())).collect()
}

/// A row for [`table`].
macro_rules! row {
    ($($cell:expr),* $(,)?) => { vec![$($cell.to_string()),*] };
}
pub(crate) use row;
