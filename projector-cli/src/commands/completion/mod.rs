//! Shell completion. The shell's script calls this program, which reads the rooms file and the models' tables. It opens
//! no port.

mod candidates;

use crate::args::{self, Cli, GlobalArgs};
use crate::error::CliResult;
use crate::support::output::print;
use clap::{CommandFactory, FromArgMatches};
use clap_complete::engine::{self, CompletionCandidate};
use clap_complete::{Shell, generate};
use projector_table::text::tidy;
use std::ffi::OsString;

/// The scripts set this environment variable to the shell's name.
pub const SHELL_VARIABLE: &str = "PROJECTOR_COMPLETE";

pub fn script(shell: Shell) -> String {
    let mut script = Vec::new();
    match shell {
        Shell::Bash => script.extend(include_bytes!("projector.bash")),
        Shell::Zsh => script.extend(include_bytes!("projector.zsh")),
        Shell::Fish => script.extend(include_bytes!("projector.fish")),
        // Other shells get a static script, which completes only subcommands and options.
        _ => generate(shell, &mut Cli::command(), "projector", &mut script),
    }
    String::from_utf8_lossy(&script).trim_end().to_owned()
}

/// Prints one line for each candidate.
///
/// zsh and fish pass the words up to the cursor. bash also breaks words at `=` and `:`, so it passes the whole line up
/// to the cursor, followed by the piece of the last word that it will replace.
pub fn print_candidates(shell: &str, arguments: &[OsString]) -> CliResult {
    let given: Vec<String> = arguments.iter().skip(1).map(|word| word.to_string_lossy().into()).collect();
    let (typed_words, replaced_piece) = match (shell, given.as_slice()) {
        ("bash", [line, piece]) => (split_words(line), split_words(piece).pop()),
        _ => (given, None),
    };
    let starts_with_tilde = typed_words.last().is_some_and(|word| word.starts_with("~/"));
    let words: Vec<_> = typed_words.iter().map(|word| expand_home(word)).collect();
    let Some(current) = words.last() else { return Ok(()) };
    // The start of the current word, which bash leaves in place.
    let kept_prefix = match replaced_piece {
        Some(piece) => current.strip_suffix(&expand_home(&piece)).unwrap_or_default(),
        None => "",
    };
    for candidate in complete(&words) {
        let value = candidate.get_value().to_string_lossy();
        let value = value.strip_prefix(kept_prefix).unwrap_or(&value).replace(char::is_control, "");
        let help = candidate.get_help().map(|help| tidy(&help.to_string())).unwrap_or_default();
        print(match shell {
            "fish" if starts_with_tilde => format!("{}\t{help}", value.replacen(&expand_home("~/"), "~/", 1)),
            "fish" => format!("{value}\t{help}"),
            "zsh" if help.is_empty() => escaped_for_zsh(&value),
            "zsh" => format!("{}:{help}", escaped_for_zsh(&value)),
            _ => value,
        })?;
    }
    Ok(())
}

/// zsh splits a candidate from its help at a colon, and drops one level of backslashes.
fn escaped_for_zsh(value: &str) -> String {
    value.replace('\\', r"\\").replace(':', r"\:")
}

/// Expands `~/` and `$HOME/`. The shells pass words unexpanded, and would quote a tilde in a candidate.
fn expand_home(word: &str) -> String {
    if let Some(rest) = word.strip_prefix("~/").or(word.strip_prefix("$HOME/"))
        && let Some(home) = dirs::home_dir()
    {
        return format!("{}/{rest}", home.display());
    }
    word.into()
}

/// Splits a line as a shell would. Its last word may be empty, or inside a quote that is still open.
fn split_words(line: &str) -> Vec<String> {
    for closing_quote in ["", "'", "\""] {
        // The extra letter keeps an empty last word from being dropped.
        if let Some(mut words) = shlex::split(&format!("{line}x{closing_quote}")) {
            if let Some(last) = words.last_mut() {
                last.pop();
            }
            return words;
        }
    }
    Vec::new()
}

fn complete(words: &[String]) -> Vec<CompletionCandidate> {
    let Some((current, before)) = words.split_last() else { return Vec::new() };
    let matches = args::parse_partial(before.iter().map(Into::into));
    let global = GlobalArgs::from_arg_matches(&matches).unwrap_or_default();
    let mut command = candidates::attach(Cli::command(), global, &matches);
    let folder = std::env::current_dir().ok();
    let found = engine::complete(&mut command, words.iter().map(Into::into).collect(), before.len(), folder.as_deref());
    let is_option = |candidate: &CompletionCandidate| candidate.get_value().to_string_lossy().starts_with("--");
    found.into_iter().flatten().filter(|candidate| current.starts_with('-') || !is_option(candidate)).collect()
}
