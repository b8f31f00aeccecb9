//! A table in any layout: the rows are found by their CRCs, and the text around each gives its name and its remarks.

mod naming;
mod table;

pub(super) use naming::Naming;

use super::printed::{Printed, Unread};
use super::{anchors, phrases, tokens};
use projector_table::Model;
use table::Table;

pub(super) struct Found {
    pub row: Printed,
    pub naming: Naming,
    pub verifies: bool,
}

pub(super) fn read(text: &str, siblings: &[&Model]) -> (Vec<Found>, Unread) {
    let tokens = tokens::read(text);
    let (anchors, unread) = anchors::find(&tokens);
    let table = Table { tokens: &tokens, anchors: &anchors, siblings };
    let names = table.names();
    let spans: Vec<_> = names.iter().map(|(words, _)| words.clone()).collect();
    let remarks_side = table.side_of_remarks(&spans);
    let found = anchors.iter().zip(names).enumerate().map(|(row, (anchor, (words, naming)))| {
        let numbers =
            Printed::new(tokens[anchor.code_at].line, anchor.code, anchor.crc, tokens[anchor.span.clone()].iter());
        let name = words.map(|words| phrases::text(&tokens, words)).unwrap_or_default();
        let (description, remarks) =
            (name.trim_end_matches([';', ',', ':']).into(), table.remarks(row, remarks_side, &spans));
        Found { row: Printed { description, remarks, ..numbers }, naming, verifies: anchor.verifies }
    });
    (found.collect(), unread)
}
