//! The text around each row's numbers.

use crate::import::anchors::Anchor;
use crate::import::phrases::{self, Kind, Phrase};
use crate::import::tokens::Token;
use projector_table::Model;
use std::ops::Range;

/// The most words beside a row's numbers that can be its own.
const REACH: usize = 160;
pub(super) const MAX_LABEL_WORDS: usize = 8;

/// Where a table has its names, seen from a row's numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Before,
    After,
    Between,
}

pub(super) struct Table<'a> {
    pub tokens: &'a [Token],
    pub anchors: &'a [Anchor],
    pub siblings: &'a [&'a Model],
}

impl Table<'_> {
    pub(super) fn region(&self, row: usize, side: Side) -> Range<usize> {
        let Anchor { span, code_at, crc_at, .. } = &self.anchors[row];
        match side {
            Side::Before => {
                let floor = row.checked_sub(1).map_or(0, |above| self.anchors[above].span.end);
                floor.max(span.start.saturating_sub(REACH))..span.start
            }
            Side::After => {
                let ceiling = self.anchors.get(row + 1).map_or(self.tokens.len(), |below| below.span.start);
                span.end..ceiling.min(span.end + REACH)
            }
            Side::Between => code_at.min(crc_at) + 1..*code_at.max(crc_at),
        }
    }

    /// The nearest to the row's numbers first.
    pub(super) fn phrases(&self, row: usize, side: Side) -> Vec<Phrase> {
        let mut phrases = phrases::split(self.tokens, self.region(row, side));
        if side == Side::Before {
            phrases.reverse();
        }
        phrases
    }

    pub(super) fn is_on_own_line(&self, token: usize, row: usize) -> bool {
        self.tokens[self.anchors[row].span.clone()].iter().any(|number| number.line == self.tokens[token].line)
    }

    pub(super) fn shares_line_with_other_row(&self, token: usize, row: usize) -> bool {
        let is_broken_row = |near: &Token| near.line == self.tokens[token].line && near.is_message_id();
        let nearby =
            &self.tokens[token.saturating_sub(MAX_LABEL_WORDS)..self.tokens.len().min(token + MAX_LABEL_WORDS)];
        if nearby.iter().any(is_broken_row) && !self.is_on_own_line(token, row) {
            return true;
        }
        let neighbours = [row.checked_sub(1), Some(row + 1).filter(|below| *below < self.anchors.len())];
        neighbours.into_iter().flatten().any(|other| self.is_on_own_line(token, other))
    }

    /// Comments follow their row, unless they share its line on another side.
    pub(super) fn side_of_remarks(&self, names: &[Option<Range<usize>>]) -> Side {
        let on_own_line = |side| {
            let has_one = |row: &usize| {
                let is_its_remark = |phrase: &Phrase| {
                    let is_name = names[*row].as_ref().is_some_and(|name| name.contains(&phrase.words.start));
                    phrase.kind == Kind::Remark
                        && !is_name
                        && self.is_on_own_line(phrase.words.start, *row)
                        && !self.shares_line_with_other_row(phrase.words.start, *row)
                };
                self.phrases(*row, side).iter().any(is_its_remark)
            };
            (0..self.anchors.len()).filter(has_one).count()
        };
        let sides = [Side::Between, Side::Before, Side::After];
        sides.into_iter().max_by_key(|side| on_own_line(*side)).unwrap_or(Side::After)
    }

    pub(super) fn remarks(&self, row: usize, side: Side, names: &[Option<Range<usize>>]) -> String {
        let nearby = &names[row.saturating_sub(1)..names.len().min(row + 2)];
        let is_name = |at: &usize| nearby.iter().flatten().any(|name| name.contains(at));
        let mut phrases = phrases::split(self.tokens, self.region(row, side));
        if row + 1 == self.anchors.len() && side == Side::After {
            // Below the table, anything after the first prose is prose.
            let is_prose = |it: &Phrase| it.kind == Kind::Furniture || (it.kind == Kind::Text && it.words.len() > 4);
            phrases.truncate(phrases.iter().position(is_prose).unwrap_or(phrases.len()));
        }
        let words = phrases.iter().filter(|phrase| phrase.kind == Kind::Remark).flat_map(|phrase| phrase.words.clone());
        words.filter(|at| !is_name(at)).map(|at| self.tokens[at].text.as_str()).collect::<Vec<_>>().join(" ")
    }
}
