//! A table that is laid out row by row.

use super::cells::{self, Column};
use super::comment;
use super::printed::{Printed, Unread};
use super::tokens::{ADDRESS, MAGIC};
use super::words::{has_table_word, hex, tokens};
use projector_table::frame::REQUEST_ID;

const DELL_LAYOUT: [Column; 8] = {
    use Column::*;
    [Description, Header, Address, PayloadSize, Crc, MessageId, MessageSize, Code]
};
/// The most lines of page furniture within a wrapped comment.
const MAX_PAGE_BREAK: usize = 4;

/// Puts one cell into a row, if it is what its column holds.
fn fill(row: &mut Printed, column: Column, cell: &str) -> Option<()> {
    // A spreadsheet shows a size as 5 or 13, and Dell as 0x0005.
    let decimal = || cell.parse::<f32>().ok().filter(|size| (1.0..=255.0).contains(size) && size.fract() == 0.0);
    let size = || if cell.starts_with('0') { hex(cell) } else { decimal().map(|size| size as u16) };
    match column {
        Column::Description if row.description.is_empty() => row.description = cell.into(),
        Column::Description | Column::Remarks if cell.is_empty() => {}
        Column::Description | Column::Remarks => row.remarks = format!("{} {} {cell}", row.remarks, comment::CELL_END),
        Column::Crc => row.crc = hex(cell)?,
        Column::Code => row.code = hex(cell)?.try_into().ok()?,
        _ if cell.is_empty() => {}
        Column::Header => hex(cell).filter(|word| *word == MAGIC || *word == MAGIC.swap_bytes()).map(drop)?,
        Column::Address => hex(cell).filter(|address| *address == ADDRESS).map(drop)?,
        Column::MessageId => hex(cell).filter(|id| *id == REQUEST_ID).map(drop)?,
        Column::PayloadSize => row.payload_size = Some(size()?),
        Column::MessageSize => row.message_size = Some(size()?),
        Column::Other => {}
    }
    Some(())
}

fn by_headings(cells: &[String], columns: &[Column]) -> Option<Printed> {
    let mut row = Printed::default();
    for at in 0..columns.len().max(cells.len()) {
        let column = *columns.get(at).unwrap_or(&Column::Remarks);
        let filled = fill(&mut row, column, cells.get(at).map_or("", String::as_str));
        // The other columns follow from these two.
        if matches!(column, Column::Code | Column::Crc) {
            filled?;
        }
    }
    Some(row)
}

/// Finds Dell's run of numbers among the words. What is before and after it is the description and the remarks.
fn by_words(text: &str) -> Option<Printed> {
    let (words, numeric): (Vec<_>, _) = (text.split_whitespace().take(400).collect(), &DELL_LAYOUT[1..]);
    words.windows(numeric.len()).take(40).enumerate().find_map(|(at, numbers)| {
        let mut row = Printed::default();
        numeric.iter().zip(numbers).try_for_each(|(column, word)| fill(&mut row, *column, word))?;
        Some(Printed { description: words[..at].join(" "), remarks: words[at + numbers.len()..].join(" "), ..row })
    })
}

#[derive(Default)]
struct Reader {
    rows: Vec<Printed>,
    rows_with_cells: usize,
    unread: Unread,
    columns: Option<Vec<Column>>,
    /// Pieces of comments since the last row.
    pieces: Vec<String>,
    /// For each line of other text since the last row, the number of pieces before it.
    prose: Vec<usize>,
    /// The last thing like a row could not be read, so what follows it has no owner.
    orphaned: bool,
}

pub(super) struct Table {
    pub rows: Vec<Printed>,
    pub unread: Unread,
    /// Every row had cells under headings, so that its description is not in doubt.
    pub has_cells: bool,
}

pub(super) fn read(text: &str) -> Table {
    let mut reader = Reader::default();
    for (line, cells) in cells::records(text) {
        reader.record(line, &cells);
    }
    // Below the table, anything after the first line of prose is prose.
    reader.pieces.truncate(reader.prose.first().copied().unwrap_or(usize::MAX));
    reader.share_pieces(None);
    Table { has_cells: reader.rows_with_cells == reader.rows.len(), rows: reader.rows, unread: reader.unread }
}

impl Reader {
    fn record(&mut self, line: usize, cells: &[String]) {
        let text = cells.join(" ").trim().to_owned();
        if !text.chars().any(char::is_alphanumeric) {
            return;
        }
        let columns = self.columns.as_deref().unwrap_or(&DELL_LAYOUT);
        let headed = self.columns.as_ref().and_then(|columns| by_headings(cells, columns));
        let is_described = |row: &&Printed| !row.description.is_empty() || !columns.contains(&Column::Description);
        self.rows_with_cells += usize::from(headed.as_ref().filter(is_described).is_some());
        if let Some(row) = headed.or_else(|| by_words(&text)) {
            self.push(Printed { line, ..row });
        } else if let Some(columns) = cells::headings(cells) {
            self.columns = Some(columns);
            self.prose.retain(|_| !self.rows.is_empty());
        } else if self.looks_like_row(cells, &text) {
            let shown: String = text.chars().take(100).collect();
            self.unread
                .push((line, format!("this looks like a row, but its numbers cannot be read; mend it: {shown}")));
            self.share_pieces(None);
            self.orphaned = true;
        } else {
            self.fragment(cells, text);
        }
    }

    fn cell<'c>(&self, cells: &'c [String], column: Column) -> Option<&'c str> {
        let at = self.columns.as_deref().unwrap_or(&DELL_LAYOUT).iter().position(|other| *other == column)?;
        cells.get(at).map(String::as_str).filter(|cell| cells.len() > 1 && !cell.is_empty())
    }

    fn looks_like_row(&self, cells: &[String], text: &str) -> bool {
        let is_numeric = |cell: &str| !cell.contains(' ') && (hex(cell).is_some() || cell.contains(char::is_numeric));
        let keys = [Column::Code, Column::Crc].map(|column| self.cell(cells, column).is_some_and(is_numeric));
        let numbers = tokens(text).filter(|token| token.to_ascii_lowercase().starts_with("0x")).count();
        (has_table_word(text)
            && (numbers >= 2 || !self.rows.is_empty())
            && comment::range(text).is_none_or(|_| numbers > 2))
            || (self.columns.is_some() && keys.contains(&true))
    }

    /// A line that is not a row: the rest of a description, a piece of a comment, or prose.
    fn fragment(&mut self, cells: &[String], text: String) {
        let is_direction = |text: &&str| ["read", "write"].contains(&text.to_lowercase().as_str());
        let rest = self.cell(cells, Column::Description).filter(|cell| cell.len() < 24 && !comment::is_piece(cell));
        // In a spreadsheet, a lone first cell may be a footer or the title of a section.
        let rest = rest.filter(|rest| *rest != text).or(Some(&*text).filter(is_direction));
        let remainder = text.replacen(rest.unwrap_or_default(), "", 1);
        let belongs = comment::is_piece(&remainder) || remainder.trim().is_empty();
        match self.rows.last_mut().zip(rest).filter(|_| belongs && !self.orphaned) {
            Some((row, rest)) => row.description = format!("{} {rest}", row.description),
            None if !comment::is_piece(&text) => return self.prose.push(self.pieces.len()),
            None => {}
        }
        if comment::is_piece(&remainder) && self.prose.len() <= MAX_PAGE_BREAK {
            self.pieces.push(remainder);
        }
    }

    fn push(&mut self, mut row: Printed) {
        self.share_pieces(Some(&mut row));
        self.orphaned = false;
        self.rows.push(row);
    }

    /// A cell that is centred on its row begins above it. Its bytes run upwards, which shows where each piece goes.
    fn share_pieces(&mut self, next: Option<&mut Printed>) {
        let mut pieces = std::mem::take(&mut self.pieces);
        self.prose.clear();
        let bytes = |text: &str| comment::choices(text).into_iter().map(|(byte, _)| byte).collect::<Vec<_>>();
        let previous = self.rows.last_mut().filter(|_| !self.orphaned);
        if let Some((mut floor, next)) = next.and_then(|next| Some((*bytes(&next.remarks).first()?, next))) {
            let mut start = pieces.len();
            while let Some(above) = start.checked_sub(1).map(|above| bytes(&pieces[above]))
                && above.last().is_some_and(|last| *last < floor)
            {
                (start, floor) = (start - 1, above[0]);
            }
            let continues = |row: &&mut Printed| bytes(&row.remarks).last().is_some_and(|last| *last < floor);
            if start > 0 || !previous.as_ref().is_some_and(continues) {
                next.remarks = format!("{} {}", pieces.split_off(start).join(" "), next.remarks);
            }
        }
        if let Some(previous) = previous {
            previous.remarks = format!("{} {}", previous.remarks, pieces.join(" "));
        }
    }
}
