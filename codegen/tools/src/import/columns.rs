//! A table that was extracted column by column: all the CRCs, then all the codes, then all the descriptions.

use super::printed::{Printed, Unread};
use super::{phrases, tokens::Token, words::same_label};
use projector_codegen::check::crc::value_len_of;
use projector_table::Model;

/// Fewer numbers in a row than this are not a column.
const MIN_RUN: usize = 3;
const MAX_CODES: usize = 256;
const MAX_LABEL_WORDS: usize = 6;

/// 1 for a byte, 2 for a word and 0 for text. A damaged number counts, so that it can be reported.
fn width(token: &Token) -> usize {
    let is_numeric = token.has_prefix() && token.text.chars().all(char::is_alphanumeric);
    if is_numeric { 1 + usize::from(token.text.len() > 4) } else { 0 }
}

pub(super) fn read(text: &str, siblings: &[&Model]) -> Option<(Vec<Printed>, Unread)> {
    let words = text.lines().zip(1..).flat_map(|(text, line)| text.split_whitespace().map(move |word| (word, line)));
    let tokens: Vec<_> = words.map(|(word, line)| Token { text: word.into(), line, cell: 0 }).collect();
    let runs: Vec<_> = tokens.chunk_by(|a, b| width(a) == width(b) && a.is_constant() == b.is_constant()).collect();
    let is_column = |run: &[Token]| run.len() >= MIN_RUN && run.iter().any(|token| token.text != run[0].text);
    let (mut crcs, mut codes, mut labels) = (Vec::new(), Vec::new(), Vec::new());
    for (at, run) in runs.iter().enumerate().filter(|(_, run)| is_column(run) && !run[0].is_constant()) {
        match width(&run[0]) {
            2 => crcs.extend(*run),
            1 if codes.len() + run.len() <= MAX_CODES => {
                codes.extend(*run);
                let words = runs.get(at + 1).filter(|words| width(&words[0]) == 0);
                labels.extend(describe(run, words.copied().unwrap_or_default(), siblings));
            }
            1 => return None,
            _ => {}
        }
    }
    (!crcs.is_empty() && !codes.is_empty() && crcs.len() <= 2 * MAX_CODES).then(|| pair(&codes, labels, crcs))
}

/// Pairs the columns in order. If one has lost an entry, only a CRC that verifies shows which code it belongs to.
fn pair(codes: &[&Token], labels: Vec<String>, mut crcs: Vec<&Token>) -> (Vec<Printed>, Unread) {
    let (mut rows, mut unread, aligned) = (Vec::new(), Vec::new(), codes.len() == crcs.len());
    for (token, description) in codes.iter().zip(labels) {
        let code = token.byte();
        let verifies = |crc: &&Token| code.zip(crc.word()).is_some_and(|(code, crc)| value_len_of(code, crc).is_some());
        let crc = if aligned { Some(0) } else { crcs.iter().position(verifies) }.map(|at| crcs.remove(at));
        match code.zip(crc.and_then(|crc| crc.word())) {
            Some((code, crc)) => rows.push(Printed { line: token.line, description, code, crc, ..Printed::default() }),
            None => {
                let problem =
                    format!("code {} ({description}) has no CRC that can be read; mend its column", token.text);
                unread.push((crc.map_or(token.line, |crc| crc.line), projector_table::text::tidy(&problem)));
            }
        }
    }
    unread.extend(crcs.iter().map(|crc| (crc.line, format!("{} belongs to no code; mend its column", crc.text))));
    (rows, unread)
}

/// One description for each code. Where they run together, the other models' descriptions show where they part.
fn describe(codes: &[Token], words: &[Token], siblings: &[&Model]) -> Vec<String> {
    let join = |words: &[Token]| phrases::text(words, 0..words.len());
    let lines: Vec<_> =
        words.chunk_by(|a, b| a.line == b.line).skip_while(|line| join(line).contains("escription")).collect();
    if lines.len() >= codes.len() && lines[..codes.len()].iter().all(|line| line.len() <= MAX_LABEL_WORDS) {
        return lines[..codes.len()].iter().map(|line| join(line)).collect();
    }
    let words: Vec<Token> = lines.concat().into_iter().take(3 * codes.len() + MAX_LABEL_WORDS).collect();
    // For each number of words used: the best score so far, and the length of each description.
    let mut best: Vec<Option<(usize, Vec<usize>)>> = vec![None; words.len() + 1];
    best[0] = Some((0, Vec::new()));
    for code in codes {
        let known: Vec<_> = siblings.iter().filter_map(|model| model.command_by_code(code.byte()?)).collect();
        let mut next: Vec<Option<(usize, Vec<usize>)>> = vec![None; best.len()];
        let begins = |at: &usize| words.get(*at).is_some_and(|word| word.text.starts_with(char::is_alphanumeric));
        for (at, (score, lengths)) in (0..best.len()).filter(begins).filter_map(|at| Some((at, best[at].as_ref()?))) {
            for length in (1..=MAX_LABEL_WORDS).filter(|length| at + length <= words.len()) {
                let label = join(&words[at..at + length]);
                let matched = known.iter().any(|command| same_label(&label, command));
                let ends_line = words.get(at + length).is_none_or(|after| after.line != words[at + length - 1].line);
                let score = score + usize::from(matched) * (10 + length) + usize::from(ends_line);
                if next[at + length].as_ref().is_none_or(|(other, _)| score > *other) {
                    next[at + length] = Some((score, [lengths, &[length][..]].concat()));
                }
            }
        }
        best = next;
    }
    let lengths = best.into_iter().rev().flatten().max_by_key(|(score, _)| *score).map(|(_, lengths)| lengths);
    let mut rest = &words[..];
    let mut take = |length| rest.split_off(..length).map(join).unwrap_or_default();
    lengths.unwrap_or_else(|| vec![0; codes.len()]).into_iter().map(&mut take).collect()
}
