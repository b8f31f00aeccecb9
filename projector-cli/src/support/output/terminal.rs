//! Colour and line wrapping, which apply only when the stream is a terminal.

use crate::support::env::non_empty_env;
use console::{Style, Term};
use std::io::IsTerminal;
use std::sync::LazyLock;
use textwrap::{Options, WordSplitter, core::display_width};

/// If a table's last column has less room than this, it continues with a small indent and not under its own start.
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
        // Each line of a table asks, and each answer would be a system call.
        static OUT: LazyLock<bool> = LazyLock::new(|| std::io::stdout().is_terminal());
        static ERR: LazyLock<bool> = LazyLock::new(|| std::io::stderr().is_terminal());
        match self {
            Self::Out => *OUT,
            Self::Err => *ERR,
        }
    }

    fn term(self) -> Option<Term> {
        if !self.is_terminal() {
            return None;
        }
        Some(match self {
            Self::Out => Term::stdout(),
            Self::Err => Term::stderr(),
        })
    }

    fn width(self) -> Option<usize> {
        self.term().map(|term| term.size().1.into())
    }

    pub fn paint(self, tone: Tone, text: impl ToString) -> String {
        let is_wanted = non_empty_env("NO_COLOR").is_none() && non_empty_env("TERM").as_deref() != Some("dumb");
        // On Windows, `colors_supported` also turns the console's colour support on.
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

    /// Wraps prose to the terminal's width. Commands, tables and quoted source lines are left whole.
    pub fn wrap(self, text: &str) -> String {
        let Some(width) = self.width() else { return text.into() };
        text.split('\n').map(|line| self.wrap_line(line, width)).collect::<Vec<_>>().join("\n")
    }

    fn wrap_line(self, line: &str, width: usize) -> String {
        if let Some((margin, help)) = line.split_once("= help: ")
            && margin.trim().is_empty()
        {
            return self.wrap_hanging(&format!("{margin}= help: "), help);
        }
        let is_preformatted = line.starts_with(' ') || line.split(' ').nth(1) == Some("|");
        if is_preformatted {
            return line.into();
        }
        let indent = if line.starts_with("- ") { "  " } else { "" };
        fill(line, width, "", indent)
    }

    /// Joins `start` and `last`, and wraps `last` with a hanging indent.
    pub fn wrap_hanging(self, start: &str, last: &str) -> String {
        match self.width() {
            Some(width) if !last.is_empty() => {
                let start_width = display_width(start);
                let indent = if start_width + NARROWEST_COLUMN <= width { start_width } else { 4 };
                fill(last, width, start, &" ".repeat(indent))
            }
            _ => format!("{start}{last}"),
        }
    }
}

fn fill(text: &str, width: usize, first: &str, later: &str) -> String {
    let options = Options::new(width).break_words(false).word_splitter(WordSplitter::NoHyphenation);
    textwrap::fill(text, options.initial_indent(first).subsequent_indent(later))
}
