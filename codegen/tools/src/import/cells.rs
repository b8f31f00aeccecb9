//! Text to records of cells, whatever separates them.

const DELIMITERS: [u8; 4] = [b'\t', b'|', b';', b','];
/// The most lines that one quoted cell may span.
const MAX_CELL_LINES: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Column {
    Description,
    Header,
    Address,
    PayloadSize,
    Crc,
    MessageId,
    MessageSize,
    Code,
    Remarks,
    Other,
}

/// The words that mark a heading, most telling first: "Address Code" is not the code.
const HEADINGS: &[(&[&str], Column)] = &[
    (&["crc", "checksum"], Column::Crc),
    (&["address"], Column::Address),
    (&["payload"], Column::PayloadSize),
    (&["msgid", "messageid"], Column::MessageId),
    (&["msgsize", "messagesize"], Column::MessageSize),
    (&["header"], Column::Header),
    (&["description"], Column::Description),
    (&["code"], Column::Code),
    (&["value", "comment", "remark", "note"], Column::Remarks),
    (&["name", "function", "command"], Column::Description),
];

/// The columns, if these cells are the table's headings.
pub(super) fn headings(cells: &[String]) -> Option<Vec<Column>> {
    let column = |cell: &String| {
        let says = |word: &&str| cell.len() < 80 && projector_table::names::squash(cell).contains(word);
        HEADINGS.iter().find(|(words, _)| words.iter().any(says)).map_or(Column::Other, |(_, column)| *column)
    };
    let columns: Vec<_> = cells.iter().map(column).collect();
    let whole = columns.contains(&Column::Crc) && columns.contains(&Column::Code);
    (whole && !cells.iter().any(|cell| cell.to_lowercase().contains("0x"))).then_some(columns)
}

fn split(line: &str, delimiter: u8) -> Vec<String> {
    let cells: Vec<String> = match delimiter {
        b'|' => {
            let line = line.trim().replace("\\|", "/");
            line.strip_prefix('|').unwrap_or(&line).split('|').map(str::to_owned).collect()
        }
        _ if !line.contains('"') => line.split(char::from(delimiter)).map(str::to_owned).collect(),
        _ => {
            let mut reader = csv::ReaderBuilder::new();
            let mut reader =
                reader.has_headers(false).delimiter(delimiter).buffer_capacity(256).from_reader(line.as_bytes());
            reader.records().flatten().next().iter().flatten().map(str::to_owned).collect()
        }
    };
    let plain = |cell: &String| {
        let cell = ["<br>", "<br/>", "<br />", "<BR>"].iter().fold(cell.clone(), |cell, tag| cell.replace(tag, " "));
        projector_table::text::tidy(&cell.replace("**", "").replace('`', "").replace("\\~", "~").replace("\\_", "_"))
    };
    cells.iter().map(plain).collect()
}

/// The delimiter of the headings, or else the one that the rows use most.
fn delimiter(lines: &[&str]) -> u8 {
    let candidates = lines.iter().filter(|line| line.len() < 1000 && line.to_lowercase().contains("code"));
    let of_headings = |line: &&str| DELIMITERS.into_iter().find(|d| headings(&split(line, *d)).is_some());
    let uses = |d: &u8| {
        let rows = lines.iter().filter(|line| line.to_lowercase().contains("efbe"));
        rows.filter(|line| line.bytes().filter(|byte| byte == d).count() >= 7).count()
    };
    let commonest = || DELIMITERS.into_iter().rev().max_by_key(uses).unwrap_or(b'\t');
    candidates.into_iter().find_map(of_headings).unwrap_or_else(commonest)
}

/// Each record's first line number and its cells. Text with no delimiter has one cell to a record.
pub(super) fn records(text: &str) -> Vec<(usize, Vec<String>)> {
    let lines: Vec<_> = text.lines().collect();
    let delimiter = delimiter(&lines);
    let opens_cell = format!("{}\"", char::from(delimiter));
    let odd_quotes = |line: &&str| line.matches('"').count() % 2 == 1;
    // A stray quote must not swallow the rows below it.
    let is_own_row = |line: &&str| line.split('"').next().is_some_and(super::words::has_table_word);
    let (mut records, mut at) = (Vec::new(), 0);
    while let Some(line) = lines.get(at) {
        let open = delimiter != b'|' && odd_quotes(line) && (line.starts_with('"') || line.contains(&opens_cell));
        let mut rest =
            lines[at + 1..].iter().take(if open { MAX_CELL_LINES } else { 0 }).take_while(|l| !is_own_row(l));
        let span = rest.position(odd_quotes).map_or(1, |closing| closing + 2);
        let record = lines[at..at + span].join("\n");
        records.push((at + 1, split(&if open && span == 1 { record.replace('"', "") } else { record }, delimiter)));
        at += span;
    }
    records
}
