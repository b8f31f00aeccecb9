//! Questions to the user.

use crate::failure::{Failure, Outcome};
use std::io::{self, BufRead, IsTerminal, Read, Write};

const MAX_LINE: u64 = 256;

fn read_line() -> io::Result<String> {
    let mut line = String::new();
    io::stdin().lock().take(MAX_LINE).read_line(&mut line)?;
    Ok(line.trim_start_matches('\u{feff}').trim_end_matches(['\r', '\n']).into())
}

/// Asks before a command that cannot be undone.
pub fn confirm(command: &str, whom: &str) -> Outcome {
    if !io::stdin().is_terminal() {
        return Err(Failure::usage(format!("{command} cannot be undone, so nothing was sent; add --yes to send it")));
    }
    let _ = write!(io::stderr(), "{command} cannot be undone. Send it to {whom}? [y/N] ");
    match read_line().unwrap_or_default().trim().to_lowercase().as_str() {
        "y" | "yes" => Ok(()),
        _ => Err(Failure::usage("not confirmed; nothing was sent")),
    }
}

/// A password from a hidden prompt, or a line of standard input. A new one is typed twice.
pub fn password(label: &str, is_new: bool) -> Outcome<String> {
    let unreadable = |cause| Failure::usage(format!("cannot read the password: {cause}; give it as an argument"));
    if !io::stdin().is_terminal() {
        return read_line().map_err(unreadable);
    }
    let typed = rpassword::prompt_password(format!("{label}: ")).map_err(unreadable)?;
    if is_new && rpassword::prompt_password(format!("{label} again: ")).map_err(unreadable)? != typed {
        return Err(Failure::usage("the two differ; nothing was sent"));
    }
    Ok(typed)
}
