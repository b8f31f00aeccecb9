//! A table in a PDF, from the places of its words as `pdftotext -bbox` gives them.
//!
//! A row is a line with a code and a CRC. Gaps that run down the page part the other columns. A column's lines are
//! shared out so that each cell is as nearly centred on its row, or as nearly level with it, as can be.

use super::printed::{Printed, Table};
use super::{comment, phrases, tokens::Token, words::has_table_word, words::is_heading};
use crate::{check::crc::value_len_of, text::tidy};
use std::ops::Range;

const MAX_WORDS_ON_A_PAGE: usize = 4000;
const MAX_CELL_LINES: usize = 40;

struct Word {
    token: Token,
    across: Span,
    middle: f64,
    height: f64,
}

type Span = Range<f64>;
type Row = Result<Printed, String>;
/// A line of one column: its height on the page, and its text.
type Line = (f64, String);

fn word(element: &str) -> Option<Word> {
    let edges: Vec<f64> = element.split('"').skip(1).step_by(2).take(4).filter_map(|edge| edge.parse().ok()).collect();
    let ([left, top, right, bottom], text) = (edges.try_into().ok()?, element.split(['>', '<']).nth(1)?);
    let entities = [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&apos;", "'"), ("&amp;", "&")];
    let text = tidy(&entities.iter().fold(text.to_owned(), |text, (entity, mark)| text.replace(entity, mark)));
    let token = Token { text, line: 0, cell: 0 };
    Some(Word { token, across: left..right, middle: (top + bottom) / 2.0, height: bottom - top })
}

fn lines<'w>(words: impl Iterator<Item = &'w Word>) -> Vec<Vec<&'w Word>> {
    let mut words: Vec<_> = words.collect();
    words.sort_by(|a, b| a.middle.total_cmp(&b.middle));
    let mut lines: Vec<_> = words.chunk_by(|a, b| b.middle - a.middle < a.height / 4.0).map(<[_]>::to_vec).collect();
    lines.iter_mut().for_each(|line| line.sort_by(|a, b| a.across.start.total_cmp(&b.across.start)));
    lines
}

fn text(line: &[&Word]) -> String {
    line.iter().map(|word| word.token.text.as_str()).collect::<Vec<_>>().join(" ")
}

fn gap(a: &Span, b: &Span) -> f64 {
    a.start.max(b.start) - a.end.min(b.end)
}

/// Where a line has a code and the CRC that belongs to it.
fn number_columns(line: &[&Word]) -> Option<[Span; 2]> {
    let crc_of = |code: u8| line.iter().find(|crc| crc.token.word().and_then(|crc| value_len_of(code, crc)).is_some());
    line.iter().find_map(|code| Some([code.across.clone(), crc_of(code.token.byte()?)?.across.clone()]))
}

pub(super) fn read(boxes: &str) -> Table {
    let (mut rows, mut unread, mut whole, mut numbers) = (Vec::new(), Vec::new(), String::new(), None);
    for (page, content) in boxes.split("<page ").enumerate() {
        let words: Vec<_> = content.split("<word ").skip(1).filter_map(word).take(MAX_WORDS_ON_A_PAGE).collect();
        let lines = lines(words.iter());
        whole.extend(lines.iter().map(|line| text(line) + "\n"));
        numbers = lines.iter().find_map(|line| number_columns(line)).or(numbers);
        let Some(numbers) = &numbers else { continue };
        let (levels, mut found): (Vec<_>, Vec<_>) = lines.iter().filter_map(|line| row(line, numbers, page)).unzip();
        if !found.is_empty() {
            fill_cells(&lines, numbers, &levels, &mut found, rows.last_mut());
        }
        for row in found {
            row.map_or_else(|problem| unread.push((page, problem)), |row| rows.push(row));
        }
    }
    Table { rows: (rows, unread), text: whole, unit: "page" }
}

/// The height of a line that is a row or looks like one, and its numbers.
fn row(line: &[&Word], numbers: &[Span; 2], page: usize) -> Option<(f64, Row)> {
    let words = line.iter().filter(|word| word.token.has_prefix() || word.token.is_number());
    let [code, crc] = numbers.each_ref().map(|column| words.clone().find(|word| gap(&word.across, column) < 0.0));
    let level = code.or(crc).filter(|_| code.and(crc).is_some() || has_table_word(&text(line)))?.middle;
    let pair = code.and_then(|code| code.token.byte()).zip(crc.and_then(|crc| crc.token.word()));
    let row = pair.map(|(code, crc)| Printed::new(page, code, crc, words.map(|word| &word.token)));
    Some((level, row.ok_or_else(|| format!("the numbers of this row cannot be read: {}", text(line)))))
}

/// The lines of each column, from the left. Only the words within `band` show where the columns are.
fn columns(words: &[&Word], band: &Span) -> Vec<Vec<Line>> {
    let mut spans: Vec<Span> = Vec::new();
    for word in words.iter().filter(|word| band.contains(&word.middle)) {
        let touching = spans.extract_if(.., |span| gap(span, &word.across) < 0.45 * word.height);
        let joined = touching.fold(word.across.clone(), |a, b| a.start.min(b.start)..a.end.max(b.end));
        spans.push(joined);
    }
    spans.sort_by(|a, b| a.start.total_cmp(&b.start));
    let nearest = |word: &Word| spans.iter().min_by(|a, b| gap(a, &word.across).total_cmp(&gap(b, &word.across)));
    let column = |span| lines(words.iter().copied().filter(|word| nearest(word) == Some(span)));
    spans.iter().map(|span| column(span).iter().map(|line| (line[0].middle, text(line))).collect()).collect()
}

/// Gives one page's rows their text, and the row `before` them what has run over to this page.
fn fill_cells(
    page: &[Vec<&Word>],
    numbers: &[Span; 2],
    levels: &[f64],
    rows: &mut [Row],
    mut before: Option<&mut Printed>,
) {
    let (headings, body): (Vec<_>, Vec<_>) = page.iter().partition(|line| line.len() > 1 && is_heading(&text(line)));
    let top = headings.iter().map(|line| line[0].middle).rfind(|level| *level < levels[0]);
    let is_constant = |word: &Word| word.token.has_prefix() && word.across.start < numbers[0].end;
    let is_number = |word: &Word| is_constant(word) || numbers.iter().any(|span| gap(span, &word.across) < 0.0);
    let words = body.into_iter().flatten().copied().filter(|word| top.is_none_or(|top| word.middle > top));
    let words: Vec<_> = words.filter(|word| !is_number(word) && !word.token.is_constant()).collect();
    let height = words.get(words.len() / 2).map_or(1.0, |word| word.height);
    let columns = columns(&words, &band(levels, height));
    let worded = |lines: &[Line]| lines.iter().filter(|(_, text)| text.starts_with(char::is_alphabetic)).count();
    let names = columns.iter().position(|lines| 2 * worded(lines) > levels.len());
    for (at, lines) in columns.iter().enumerate() {
        let add = |row: &mut Printed, lines: &[Line], doubt: Option<&str>| {
            let cell = if names == Some(at) { &mut row.description } else { &mut row.remarks };
            *cell = lines.iter().fold(cell.clone(), |cell, (_, line)| continued(&cell, line));
            row.doubt = doubt.map(Into::into).or(row.doubt.take());
        };
        let shares = [0.5, 0.0, 1.0].map(|anchor| share(lines, levels, anchor, height));
        let Some((_, cells)) = shares.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)) else { continue };
        let is_rest = |(_, text): &&Line| top.is_some() || comment::is_piece(text) || phrases::ends_a_name(text);
        let rest: Vec<_> = lines[..cells[0].0.start].iter().filter(is_rest).cloned().collect();
        if let Some(before) = before.as_mut().filter(|_| !rest.is_empty()) {
            add(before, &rest, Some("its text seems to go on over the page"));
        }
        for (row, (cell, misfit)) in rows.iter_mut().zip(cells) {
            let Ok(row) = row else { continue };
            add(row, &lines[cell], (misfit > height / 3.0).then_some("some of its text may be another row's"));
            row.remarks.push(comment::CELL_END);
        }
    }
}

/// A line may end within a word, after its hyphen.
fn continued(cell: &str, line: &str) -> String {
    tidy(&[cell, line].join(if cell.ends_with('-') { "" } else { " " }))
}

fn band(levels: &[f64], height: f64) -> Span {
    levels[0] - height..levels[levels.len() - 1] + height
}

/// Cuts a column's lines into a cell for each row, and gives how far each and all are from their places. A row is
/// level with the point of its cell that is `anchor` of the way down. Lines above and below the table are left out.
fn share(lines: &[Line], levels: &[f64], anchor: f64, height: f64) -> (f64, Vec<(Range<usize>, f64)>) {
    // Leaving a line out costs a little, and much if it stands among the rows.
    let price = |(level, _): &Line| if band(levels, height).contains(level) { 1e4 } else { height / 20.0 };
    let left_out = |lines: &[Line]| lines.iter().map(price).sum::<f64>();
    let pitch = lines.windows(2).map(|pair| pair[1].0 - pair[0].0).fold(2.0 * height, f64::min);
    // For each number of lines that are used up: the best cells so far.
    let mut best: Vec<_> = (0..=lines.len()).map(|used| (left_out(&lines[..used]), Vec::new())).collect();
    for (at, level) in levels.iter().enumerate() {
        // The page may have cut its first and last rows, and their misfit must not shift the others.
        let weight = if at == 0 || at + 1 == levels.len() { 0.2 } else { 1.0 };
        let misfit = |cell: &[Line]| {
            let holes: f64 = cell.windows(2).map(|pair| pair[1].0 - pair[0].0 - pitch).sum();
            let (Some((top, _)), Some((bottom, _))) = (cell.first(), cell.last()) else { return 0.0 };
            (top + anchor * (bottom - top) - level).abs() + holes
        };
        let extended = |end: usize| {
            let cost = |start: &usize| best[*start].0 + weight * misfit(&lines[*start..end]);
            let starts = end.saturating_sub(MAX_CELL_LINES)..=end;
            let start = starts.min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap_or(end);
            (cost(&start), [&best[start].1[..], &[(start..end, misfit(&lines[start..end]))]].concat())
        };
        best = (0..=lines.len()).map(extended).collect();
    }
    let ended = best.into_iter().enumerate().map(|(used, (cost, cells))| (cost + left_out(&lines[used..]), cells));
    ended.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default()
}
