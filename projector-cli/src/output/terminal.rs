//! What only a terminal gets: lines that fit its width, and colour.

use crate::target::non_empty_env;
use console::{Style, Term};
use std::io::IsTerminal;
use textwrap::{Options, WordSplitter, core::display_width};

/// With less room than this, a table's last column goes on below the others.
const NARROWEST_COLUMN: usize = 24;

#[derive(Clone, Copy)]
pub enum Stream {
    Out,
    Err,
}

#[derive(Clone, Copy)]
pub enum Tone {
    Good,
    Warning,
    Bad,
    Dim,
    Bold,
}

impl Stream {
    pub fn is_terminal(self) -> bool {
        match self {
            Self::Out => std::io::stdout().is_terminal(),
            Self::Err => std::io::stderr().is_terminal(),
        }
    }

    fn term(self) -> Option<Term> {
        self.is_terminal().then(|| match self {
            Self::Out => Term::stdout(),
            Self::Err => Term::stderr(),
        })
    }

    fn width(self) -> Option<usize> {
        self.term().map(|term| term.size().1.into())
    }

    pub fn paint(self, tone: Tone, text: impl ToString) -> String {
        let is_wanted = non_empty_env("NO_COLOR").is_none() && non_empty_env("TERM").as_deref() != Some("dumb");
        // Asking is what makes a console on Windows take colours.
        let has_colour = is_wanted && self.term().is_some_and(|term| cfg!(unix) || term.features().colors_supported());
        let style = match tone {
            Tone::Good => Style::new().green(),
            Tone::Warning => Style::new().yellow(),
            Tone::Bad => Style::new().red().bold(),
            Tone::Dim => Style::new().dim(),
            Tone::Bold => Style::new().bold(),
        };
        style.force_styling(has_colour).apply_to(text.to_string()).to_string()
    }

    /// Breaks prose between its words. An indented line is a command, a table or a quotation, and stays whole.
    pub fn wrap(self, text: &str) -> String {
        let Some(width) = self.width() else { return text.into() };
        let is_quoted = |line: &str| line.starts_with(' ') || line.split(' ').nth(1) == Some("|");
        let line = |line: &str| match line.split_once("= help: ") {
            Some((margin, help)) if margin.trim().is_empty() => self.wrap_hanging(&format!("{margin}= help: "), help),
            _ if is_quoted(line) => line.into(),
            _ => fill(line, width, "", if line.starts_with("- ") { "  " } else { "" }),
        };
        text.split('\n').map(line).collect::<Vec<_>>().join("\n")
    }

    /// A line of a table, whose last cell goes on below itself.
    pub fn wrap_hanging(self, start: &str, last: &str) -> String {
        let Some(width) = self.width().filter(|_| !last.is_empty()) else { return format!("{start}{last}") };
        let taken = display_width(start);
        fill(last, width, start, &" ".repeat(if taken + NARROWEST_COLUMN <= width { taken } else { 4 }))
    }
}

fn fill(text: &str, width: usize, first: &str, later: &str) -> String {
    let options = Options::new(width).break_words(false).word_splitter(WordSplitter::NoHyphenation);
    textwrap::fill(text, options.initial_indent(first).subsequent_indent(later))
}
