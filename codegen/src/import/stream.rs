//! A table in any layout: the rows are found by their CRCs, and the text around each gives its name and its remarks.

mod naming;
mod table;

pub(super) use naming::Naming;

use super::printed::{Printed, Unread};
use super::tokens::{self, Token};
use super::{anchors, phrases};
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
        let sizes: Vec<_> = tokens[anchor.span.clone()].iter().filter_map(Token::size).collect();
        // The sizes of a merged cell are many rows' and so no evidence.
        let [payload_size, message_size] = <[u16; 2]>::try_from(sizes).map_or([None; 2], |sizes| sizes.map(Some));
        let row = Printed {
            line: tokens[anchor.code_at].line,
            description: words
                .map(|words| phrases::text(&tokens, words))
                .unwrap_or_default()
                .trim_end_matches([';', ',', ':'])
                .into(),
            code: anchor.code,
            crc: anchor.crc,
            payload_size: payload_size.max(message_size),
            message_size: payload_size.min(message_size),
            remarks: table.remarks(row, remarks_side, &spans),
        };
        Found { row, naming, verifies: anchor.verifies }
    });
    (found.collect(), unread)
}
