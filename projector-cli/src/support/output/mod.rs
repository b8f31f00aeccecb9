//! Printing, and the layout of tables. Unlike `println!`, these functions do not panic on a closed pipe.

pub mod background;
mod journal;
mod spinner;
mod terminal;

pub use spinner::Spinner;
pub use terminal::{Stream, Tone};

use crate::error::{CliError, CliResult, EXIT_REFUSED};
use console::measure_text_width;
use serde_json::Value as Json;
use std::fmt::Display;
use std::io::{self, Write};

/// Prints a line of data on standard output, unchanged.
pub fn print(text: impl Display) -> CliResult {
    let line = format!("{text}\n");
    if let Some(queue) = background::Queue::of(Stream::Out) {
        queue.push(line);
        return Ok(());
    }
    let mut stdout = io::stdout().lock();
    let written = stdout.write_all(line.as_bytes()).and_then(|()| stdout.flush());
    written.map_err(|cause| match cause.kind() {
        // The reader has stopped, as `head` does. The command ends, but has not failed.
        io::ErrorKind::BrokenPipe => CliError::silent(0),
        _ => CliError::new(EXIT_REFUSED, format!("cannot write the output: {cause}")),
    })
}

pub fn print_json(json: impl Into<Json>) -> CliResult {
    print(format_args!("{:#}", json.into()))
}

/// Prints text for people on standard output. On a terminal it is wrapped and coloured.
pub fn print_prose(text: impl Display) -> CliResult {
    print(format_prose(Stream::Out, &text.to_string()))
}

/// Prints text for people on stderr. On a terminal it is wrapped and coloured.
pub fn print_stderr(text: impl Display) {
    let text = text.to_string();
    let line =
        if journal::is_stderr() { journal::with_priority(&text) } else { format_prose(Stream::Err, &text) + "\n" };
    match background::Queue::of(Stream::Err) {
        Some(queue) => queue.push(line),
        None => _ = io::stderr().write_all(line.as_bytes()),
    }
}

fn format_prose(stream: Stream, text: &str) -> String {
    let lines: Vec<_> = text.split('\n').map(|line| colour_prefix(stream, line)).collect();
    stream.wrap(&lines.join("\n"))
}

fn colour_prefix(stream: Stream, line: &str) -> String {
    for (prefix, tone) in [("error:", Tone::Bad), ("warning:", Tone::Warning), ("note:", Tone::Dim)] {
        if let Some(rest) = line.strip_prefix(prefix) {
            return stream.paint(tone, prefix) + rest;
        }
    }
    line.into()
}

/// Text for standard output, in colour on a terminal.
pub fn paint(tone: Tone, text: impl ToString) -> String {
    Stream::Out.paint(tone, text)
}

/// Lays rows out in aligned columns. A row's last cell does not widen its column.
pub fn table(rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let rows: Vec<_> = rows.into_iter().collect();
    let mut widths = vec![0; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for row in &rows {
        let Some((_, leading_cells)) = row.split_last() else { continue };
        for (width, cell) in widths.iter_mut().zip(leading_cells) {
            *width = measure_text_width(cell).max(*width);
        }
    }
    rows.iter().map(|row| aligned(row, &widths)).collect::<Vec<_>>().join("\n")
}

pub fn table_with_headings<'a>(
    titles: impl IntoIterator<Item = &'a str>,
    rows: impl IntoIterator<Item = Vec<String>>,
) -> String {
    table([headings(titles)].into_iter().chain(rows))
}

/// One line of a table whose columns have these widths.
pub fn aligned(cells: &[String], widths: &[usize]) -> String {
    let Some((last, leading_cells)) = cells.split_last() else { return String::new() };
    let mut start = String::new();
    for (cell, width) in leading_cells.iter().zip(widths) {
        let padding = " ".repeat(width.saturating_sub(measure_text_width(cell)));
        start += &format!("{cell}{padding}  ");
    }
    Stream::Out.wrap_hanging(&start, last).trim_end().into()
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
