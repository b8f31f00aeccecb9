//! A table in a PDF, from the places of its words as `pdftotext -bbox` gives them.
//!
//! A row is a line with a code and a CRC. Gaps that run down the page part the other columns. A column's lines are
//! shared out so that each cell is as nearly centred on its row, or as nearly level with it, as can be.

use super::printed::{Printed, Table};
use super::{comment, phrases, tokens::Token, words::is_heading};
use projector_codegen::check::crc::value_len_of;
use projector_table::text::tidy;
use serde::Deserialize;
use std::{collections::HashSet, ops::Range};

const MAX_WORDS_ON_A_PAGE: usize = 4000;
const MAX_CELL_LINES: usize = 40;

/// The XHTML of `pdftotext -bbox`. Each level has only the elements that are named here.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Element {
    #[serde(rename = "body", alias = "doc", alias = "page")]
    children: Vec<Element>,
    #[serde(rename = "word")]
    words: Vec<WordBox>,
}

#[derive(Deserialize)]
struct WordBox {
    #[serde(rename = "@xMin")]
    left: f64,
    #[serde(rename = "@yMin")]
    top: f64,
    #[serde(rename = "@xMax")]
    right: f64,
    #[serde(rename = "@yMax")]
    bottom: f64,
    #[serde(rename = "$text", default)]
    text: String,
}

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

/// A page's words, turned so that they read from left to right.
fn words(page: &Element) -> Vec<Word> {
    let boxes = &page.words[..page.words.len().min(MAX_WORDS_ON_A_PAGE)];
    let long: Vec<_> = boxes.iter().filter(|word| word.text.len() > 4).collect();
    let is_sideways =
        2 * long.iter().filter(|word| word.bottom - word.top > word.right - word.left).count() > long.len();
    let in_one_line = boxes.windows(2).filter(|pair| pair[0].left == pair[1].left);
    let runs_down = in_one_line.map(|pair| (pair[1].top - pair[0].top).signum()).sum::<f64>() > 0.0;
    let word = |on_page: &WordBox| {
        let [left, top, right, bottom] = match (is_sideways, runs_down) {
            (false, _) => [on_page.left, on_page.top, on_page.right, on_page.bottom],
            (true, true) => [on_page.top, -on_page.right, on_page.bottom, -on_page.left],
            (true, false) => [-on_page.bottom, on_page.left, -on_page.top, on_page.right],
        };
        let token = Token { text: tidy(&on_page.text), line: 0, cell: 0 };
        Word { token, across: left..right, middle: (top + bottom) / 2.0, height: bottom - top }
    };
    boxes.iter().map(word).collect()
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

/// Each code in a line that has its own CRC beside it.
fn pairs<'w>(line: &[&'w Word]) -> impl Iterator<Item = [&'w Word; 2]> {
    let crc_of = |code: u8| line.iter().find(|crc| crc.token.word().and_then(|crc| value_len_of(code, crc)).is_some());
    line.iter().filter_map(move |code| Some([*code, *crc_of(code.token.byte()?)?]))
}

pub(super) fn read(boxes: &str) -> Result<Table, quick_xml::DeError> {
    let html: Element = quick_xml::de::from_str(boxes)?;
    let pages = html.children.iter().flat_map(|body| &body.children).flat_map(|document| &document.children);
    let (mut rows, mut unread, mut proven) = (Vec::<Printed>::new(), Vec::new(), Vec::new());
    for (page, content) in (1..).zip(pages) {
        let words = words(content);
        let lines = lines(words.iter());
        let paired: Vec<_> = lines.iter().flat_map(|line| pairs(line)).collect();
        proven.extend(paired.iter().filter_map(|[code, _]| Some((page, code.token.byte()?))));
        let votes = |pair: &&[&Word; 2]| paired.iter().filter(|it| gap(&it[0].across, &pair[0].across) < 0.0).count();
        let Some([code, crc]) = paired.iter().max_by_key(votes) else { continue };
        let numbers = [&code.across, &crc.across];
        let (levels, mut found): (Vec<_>, Vec<_>) = lines.iter().filter_map(|line| row(line, numbers, page)).unzip();
        fill(&lines, numbers, &levels, &mut found, rows.last_mut());
        found.into_iter().for_each(|row| row.map_or_else(|problem| unread.push((page, problem)), |row| rows.push(row)));
    }
    let lost = proven.into_iter().filter(|(_, code)| rows.iter().all(|row| row.code != *code));
    unread.extend(lost.map(|(page, code)| (page, format!("code {code:#04x} is not in the table's column of codes"))));
    Ok(Table { rows: (rows, unread), text: boxes.into(), unit: "page" })
}

/// The height of a line that is a row or looks like one, and its numbers. An example in the prose is neither.
fn row(line: &[&Word], numbers: [&Span; 2], page: usize) -> Option<(f64, Row)> {
    let [code, crc] = numbers.map(|column| line.iter().find(|word| gap(&word.across, column) < 0.0));
    let pair = code.and_then(|code| code.token.byte()).zip(crc.and_then(|crc| crc.token.word()));
    let is_in_place = |(word, column): (Option<&&Word>, &Span)| {
        word.is_some_and(|it| it.token.is_number() && (it.across.start - column.start).abs() < it.height / 2.0)
    };
    let is_row = pair.is_some() || (pairs(line).count() == 0 && [code, crc].into_iter().zip(numbers).any(is_in_place));
    let row = pair.map(|(code, crc)| Printed::new(page, code, crc, line.iter().map(|word| &word.token)));
    let row = row.ok_or_else(|| format!("the numbers of this row cannot be read: {}", text(line)));
    Some((code.or(crc).filter(|_| is_row)?.middle, row))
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
fn fill(page: &[Vec<&Word>], numbers: [&Span; 2], levels: &[f64], rows: &mut [Row], mut before: Option<&mut Printed>) {
    let Some(first) = levels.first() else { return };
    let heads = |line: &&Vec<&Word>| (line.len() > 1 || line[0].middle < *first) && is_heading(&text(line));
    let (headings, body): (Vec<_>, Vec<_>) = page.iter().partition(heads);
    let top = headings.iter().map(|line| line[0].middle).rfind(|level| level < first);
    let is_constant = |word: &Word| word.token.has_prefix() && word.across.start < numbers[0].end;
    let is_number = |word: &Word| is_constant(word) || numbers.iter().any(|span| gap(span, &word.across) < 0.0);
    let words = body.into_iter().flatten().copied().filter(|word| top.is_none_or(|top| word.middle > top));
    let words: Vec<_> = words.filter(|word| !is_number(word) && !word.token.is_constant()).collect();
    let height = words.get(words.len() / 2).map_or(1.0, |word| word.height);
    let columns = columns(&words, &band(levels, height));
    let names = (0..columns.len()).rev().max_by_key(|at| {
        let worded = columns[*at].iter().filter(|(_, text)| text.starts_with(char::is_alphabetic));
        worded.map(|(_, text)| text).collect::<HashSet<_>>().len()
    });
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
        for (nth, row) in rows.iter_mut().enumerate().filter_map(|(nth, row)| Some((nth, row.as_mut().ok()?))) {
            let passed_over = cells.get(nth + 1).map_or(&[][..], |next| &lines[cells[nth].0.end..next.0.start]);
            let has_stray = passed_over.iter().any(|(level, _)| band(levels, height).contains(level));
            let is_doubtful = has_stray || cells[nth].1 > height / 3.0;
            add(row, &lines[cells[nth].0.clone()], is_doubtful.then_some("some of its text may be another row's"));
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
    // Leaving a line out costs a little, and more among the rows, as the title of a section.
    let price = |(level, _): &Line| if band(levels, height).contains(level) { height / 3.0 } else { height / 20.0 };
    let pitch = lines.windows(2).map(|pair| pair[1].0 - pair[0].0).fold(2.0 * height, f64::min);
    // For each number of lines that are used up: the best cells so far.
    let mut best: Vec<_> =
        (0..=lines.len()).map(|used| (lines[..used].iter().map(price).sum::<f64>(), vec![])).collect();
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
        for end in 1..=lines.len() {
            let skipping = best[end - 1].0 + price(&lines[end - 1]);
            if skipping < best[end].0 {
                best[end] = (skipping, best[end - 1].1.clone());
            }
        }
    }
    best.pop().unwrap_or_default()
}
