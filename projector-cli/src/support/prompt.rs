//! Interactive prompts: questions, confirmations and passwords.

use super::output::{Stream, print_stderr};
use crate::error::{CliError, CliResult};
use projector_core::Command;
use projector_table::text;
use std::io::{self, BufRead, IsTerminal, Read, Write};

const MAX_LINE: u64 = 256;

/// Returns `None` at the end of the input.
fn read_line() -> io::Result<Option<String>> {
    let mut line = String::new();
    if io::stdin().lock().take(MAX_LINE).read_line(&mut line)? == 0 {
        return Ok(None);
    }
    Ok(Some(line.trim_start_matches('\u{feff}').trim_end_matches(['\r', '\n']).into()))
}

/// Asks a question on stderr. Returns `None` if standard input has ended or cannot be read.
pub fn ask(question: &str) -> Option<String> {
    let _ = write!(io::stderr(), "{} ", Stream::Err.wrap(question));
    let answer = read_line().ok().flatten();
    if answer.is_none() || !io::stdin().is_terminal() {
        print_stderr("");
    }
    answer.map(|answer| text::tidy(&answer))
}

pub fn ask_yes_no(question: &str) -> bool {
    ask(&format!("{question} [y/N]")).is_some_and(|answer| ["y", "yes"].contains(&answer.to_lowercase().as_str()))
}

/// Asks before sending a risky command to `recipient`. Without a terminal, it is refused.
pub fn confirm(command: &Command, recipient: &str) -> CliResult {
    let name = command.name();
    let risk = if command.is_destructive() {
        format!("{name} cannot be undone")
    } else {
        format!("{name} may lock a projector that has no password yet, with the one that you give")
    };
    if io::stdin().is_terminal() {
        let is_confirmed = ask_yes_no(&format!("{risk}. Send it to {recipient}?"));
        if is_confirmed { Ok(()) } else { Err(CliError::usage("not confirmed; nothing was sent")) }
    } else {
        Err(CliError::usage(format!("{risk}, so nothing was sent; add --yes to send it")))
    }
}

/// Reads a password from a hidden prompt, or from a line of standard input. At the prompt, a new one is typed twice.
pub fn password(label: &str, is_new: bool) -> CliResult<String> {
    let unreadable = |cause| CliError::usage(format!("cannot read the password: {cause}; give it as an argument"));
    if !io::stdin().is_terminal() {
        return read_line().map(Option::unwrap_or_default).map_err(unreadable);
    }
    let typed = rpassword::prompt_password(format!("{label}: ")).map_err(unreadable)?;
    if is_new && rpassword::prompt_password(format!("{label} again: ")).map_err(unreadable)? != typed {
        return Err(CliError::usage("the two differ; nothing was sent"));
    }
    Ok(typed)
}
