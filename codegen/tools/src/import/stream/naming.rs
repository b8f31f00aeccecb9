//! Which words are a row's name, and whether that is certain.

use super::table::{MAX_LABEL_WORDS, Side, Table};
use crate::import::phrases::{self, Kind, Phrase};
use crate::import::words::same_label;
use projector_table::Command;
use std::ops::Range;

/// How a row came by its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::import) enum Naming {
    /// Another model has these words for this code.
    Known,
    /// The words stand by themselves, or the table has no names.
    Plain,
    /// Nothing shows where the name begins or ends.
    Doubtful,
}

/// The words of a row's name, if it has one.
type Name = (Option<Range<usize>>, Naming);

impl Table<'_> {
    pub(super) fn names(&self) -> Vec<Name> {
        let rows = 0..self.anchors.len();
        let Some((side, is_certain)) = self.side_of_names() else {
            let may_hide_one =
                |row| self.phrases(row, Side::Before).iter().any(|it| self.is_on_own_line(it.words.start, row));
            return rows.map(|row| (None, if may_hide_one(row) { Naming::Doubtful } else { Naming::Plain })).collect();
        };
        let mut names: Vec<_> = rows.map(|row| self.name(row, side)).collect();
        let is_wrapped = |words: &Range<usize>| self.tokens[words.start].line < self.tokens[words.end - 1].line;
        let is_irregular =
            names.iter().any(|(words, naming)| *naming == Naming::Doubtful || words.as_ref().is_some_and(is_wrapped));
        for (row, (words, naming)) in names.iter_mut().enumerate().filter(|(_, (_, naming))| *naming == Naming::Plain) {
            // In a table that wraps or loses other names, whatever touches this one may be a part of it.
            if !is_certain || (is_irregular && words.as_ref().is_some_and(|words| self.is_touched(words, row, side))) {
                *naming = Naming::Doubtful;
            }
        }
        names
    }

    fn is_touched(&self, name: &Range<usize>, row: usize, side: Side) -> bool {
        self.phrases(row, side).iter().any(|phrase| {
            let is_open_remark =
                phrase.kind == Kind::Remark && !phrases::ends_remark(self.tokens, phrase.words.end - 1);
            let is_before = phrase.words.end == name.start && (phrase.kind == Kind::Text || is_open_remark);
            is_before || (phrase.words.start == name.end && phrase.kind == Kind::Text)
        })
    }

    /// The side, and whether the other is ruled out. Nothing if the table has no names.
    fn side_of_names(&self) -> Option<(Side, bool)> {
        let count = |test: &dyn Fn(usize) -> bool| (0..self.anchors.len()).filter(|row| test(*row)).count();
        let evidence = |side: Side| {
            let texts = |row| self.phrases(row, side).into_iter().filter(|phrase| phrase.kind == Kind::Text);
            let is_its_alone = |row, at| self.is_on_own_line(at, row) && !self.shares_line_with_other_row(at, row);
            let known = count(&|row| self.known_name(row, side).is_some());
            let beside = count(&|row| texts(row).any(|phrase| is_its_alone(row, phrase.words.start)));
            (known, count(&|row| texts(row).next().is_some()), beside, side)
        };
        let mut ranked = [Side::Between, Side::After, Side::Before].map(evidence);
        ranked.sort_by_key(|(known, with_text, beside, _)| (*known, *with_text, *beside));
        let [_, (_, others_text, others_beside, _), (known, with_text, beside, side)] = ranked;
        let is_every_row = with_text == self.anchors.len() && others_text < with_text;
        let is_certain = known > 0 || beside > others_beside || is_every_row || with_text > others_text + 1;
        (known > 0 || beside > 0 || with_text > 1 + self.anchors.len() / 8).then_some((side, is_certain))
    }

    /// The longest run of words that another model has for this code, unless it is only a part of a name.
    fn known_name(&self, row: usize, side: Side) -> Option<Range<usize>> {
        let code = self.anchors[row].code;
        let commands: Vec<&Command> = self.siblings.iter().filter_map(|model| model.command_by_code(code)).collect();
        let (region, phrases) = (self.region(row, side), self.phrases(row, side));
        let begins = |start: usize| {
            phrases.iter().filter(|phrase| phrase.words.contains(&start)).any(|phrase| {
                // A choice's own label does not count, but a name may follow it, or headings, without a break.
                let is_after_label = phrase.kind != Kind::Text && start > phrase.words.start + 1;
                (start == phrase.words.start && phrase.kind != Kind::Remark) || (is_after_label && side == Side::Before)
            })
        };
        let ends = |end: usize| {
            let is_comment_next = self.tokens.get(end).is_some_and(|next| next.text.starts_with(char::is_lowercase));
            let is_wrapped = end < region.end && self.is_lone_last_word(&phrases, end);
            !is_wrapped
                && (phrases.iter().any(|phrase| phrase.words.end == end) || (side == Side::After && is_comment_next))
        };
        let runs = region.clone().filter(|start| begins(*start)).flat_map(|start| {
            (start + 1..=region.end.min(start + MAX_LABEL_WORDS)).filter(|end| ends(*end)).map(move |end| start..end)
        });
        let is_known = |words: &Range<usize>| {
            let text = phrases::text(self.tokens, words.clone());
            let is_clean = self.tokens[words.start].text.contains(char::is_alphanumeric);
            is_clean && commands.iter().any(|command| same_label(&text, command))
        };
        let nearness = |words: &Range<usize>| if side == Side::Before { words.end } else { usize::MAX - words.start };
        runs.filter(is_known).max_by_key(|words| (nearness(words), words.len()))
    }

    fn is_lone_last_word(&self, phrases: &[Phrase], at: usize) -> bool {
        let is_on_new_line = at > 0 && self.tokens[at].line > self.tokens[at - 1].line;
        let is_alone = phrases.iter().any(|phrase| phrase.words == (at..at + 1) && phrase.kind == Kind::Text);
        is_on_new_line && is_alone && phrases::ends_a_name(&self.tokens[at].text)
    }

    fn name(&self, row: usize, side: Side) -> Name {
        let (known, phrases) = (self.known_name(row, side), self.phrases(row, side));
        let known = known.map(|words| self.with_bracket(words, &phrases));
        let texts: Vec<_> =
            phrases.iter().filter(|phrase| phrase.kind == Kind::Text).map(|it| it.words.clone()).collect();
        let (words, others) = match (known, texts.as_slice()) {
            (Some(known), _) if !self.is_second_half(&known, &texts, row) => return (Some(known), Naming::Known),
            (_, []) => return (None, Naming::Doubtful),
            (_, [a, b, others @ ..]) if a.end == b.start && self.is_lone_last_word(&phrases, b.start) => {
                (a.start..b.end, others)
            }
            (_, [a, b, others @ ..]) if b.end == a.start && self.is_lone_last_word(&phrases, a.start) => {
                (b.start..a.end, others)
            }
            (_, [nearest, others @ ..]) => (nearest.clone(), others),
        };
        let is_plain = self.stands_alone(&words, others, row, side) && !self.is_lone_last_word(&phrases, words.start);
        let follows_remark = phrases.iter().take_while(|it| it.words != words).any(|it| it.kind == Kind::Remark);
        // On another row's line it may be that row's comment, with the name lost in a remark.
        let may_be_comment = self.shares_line_with_other_row(words.start, row)
            && (follows_remark || !self.is_on_own_line(words.start, row));
        let naming = if is_plain && !may_be_comment { Naming::Plain } else { Naming::Doubtful };
        (Some(self.with_bracket(words, &phrases)), naming)
    }

    /// Whether none of the `others` could be the rest of a name that is wrapped.
    fn stands_alone(&self, name: &Range<usize>, others: &[Range<usize>], row: usize, side: Side) -> bool {
        let is_outermost = (side == Side::Before && row == 0) || (side == Side::After && row + 1 == self.anchors.len());
        let is_comment = |other: &Range<usize>| {
            let touches = other.end == name.start || other.start == name.end;
            let is_like_name = self.tokens[other.start].text.starts_with(char::is_uppercase);
            self.shares_line_with_other_row(other.start, row) && !(touches && is_like_name)
        };
        others.iter().all(is_comment) || (is_outermost && self.is_on_own_line(name.start, row))
    }

    /// A name may be wrapped before what it has in brackets, or before the last sign of "Volume +" and "HDMI 2".
    fn with_bracket(&self, name: Range<usize>, phrases: &[Phrase]) -> Range<usize> {
        let is_its_end = |phrase: &&Phrase| {
            let text = phrases::text(self.tokens, phrase.words.clone());
            let is_bracket = text.starts_with('(') && text.ends_with(')') && !text.contains("0x");
            phrase.words.start == name.end
                && self.tokens[name.end].line > self.tokens[name.end - 1].line
                && ((is_bracket && text.contains('/')) || text.len() == 1)
        };
        phrases.iter().find(is_its_end).map_or(name.clone(), |phrase| name.start..phrase.words.end)
    }

    /// "Up" is a known name, but also the second line of "Shutter Up".
    fn is_second_half(&self, known: &Range<usize>, texts: &[Range<usize>], row: usize) -> bool {
        let is_first_half =
            |text: &Range<usize>| text.end == known.start && !self.shares_line_with_other_row(text.start, row);
        row > 0
            && known.len() == 1
            && phrases::ends_a_name(&self.tokens[known.start].text)
            && texts.iter().any(is_first_half)
    }
}
