//! Completion. The shell's script asks this program, which reads the rooms file and the tables, and opens no port.

mod candidates;

use crate::args::{self, Cli, GlobalArgs};
use crate::error::CliResult;
use crate::output::print;
use clap::{CommandFactory, FromArgMatches};
use clap_complete::engine::{self, CompletionCandidate};
use clap_complete::{Shell, generate};
use projector_codegen::text::tidy;
use std::ffi::OsString;

/// Set by the scripts to the shell's name.
pub const SHELL_VARIABLE: &str = "PROJECTOR_COMPLETE";

pub fn script(shell: Shell) -> String {
    let mut script = Vec::new();
    match shell {
        Shell::Bash => script.extend(include_bytes!("projector.bash")),
        Shell::Zsh => script.extend(include_bytes!("projector.zsh")),
        Shell::Fish => script.extend(include_bytes!("projector.fish")),
        // These get the commands and the options only.
        _ => generate(shell, &mut Cli::command(), "projector", &mut script),
    }
    String::from_utf8_lossy(&script).trim_end().to_owned()
}

/// Prints a line for each candidate. zsh and fish give the words up to the cursor. bash breaks words at `=` and `:`,
/// so it gives the line up to the cursor, and the piece that it will replace.
pub fn print_candidates(shell: &str, arguments: &[OsString]) -> CliResult {
    let given: Vec<String> = arguments.iter().skip(1).map(|word| word.to_string_lossy().into()).collect();
    let (words, replaced) = match (shell, given.as_slice()) {
        ("bash", [line, piece]) => (split(line), split(piece).pop()),
        _ => (given, None),
    };
    let home = from_home("~/");
    let is_from_home = words.last().is_some_and(|word| word.starts_with("~/"));
    let as_typed = |value: &str| if is_from_home { value.replacen(&home, "~/", 1) } else { value.into() };
    let words: Vec<_> = words.iter().map(|word| from_home(word)).collect();
    let (Some(current), replaced) = (words.last(), replaced.as_deref().map(from_home)) else { return Ok(()) };
    let kept = replaced.and_then(|piece| current.strip_suffix(&piece).map(str::to_owned)).unwrap_or_default();
    for candidate in complete(&words) {
        let value = candidate.get_value().to_string_lossy();
        let value = value.strip_prefix(&kept).unwrap_or(&value).replace(char::is_control, "");
        let help = candidate.get_help().map(|help| tidy(&help.to_string())).unwrap_or_default();
        print(match shell {
            "fish" => format!("{}\t{help}", as_typed(&value)),
            "zsh" if help.is_empty() => value.replace(':', r"\:"),
            "zsh" => format!("{}:{help}", value.replace(':', r"\:")),
            _ => value,
        })?;
    }
    Ok(())
}

/// The shells give words as they are typed, and would quote a tilde in a candidate.
fn from_home(word: &str) -> String {
    let path = word.strip_prefix("~/").or(word.strip_prefix("$HOME/")).zip(dirs::home_dir());
    path.map_or_else(|| word.into(), |(rest, home)| format!("{}/{rest}", home.display()))
}

/// The words of a line whose last word may be empty, or within quotes.
fn split(line: &str) -> Vec<String> {
    let mut words =
        ["", "'", "\""].iter().find_map(|quote| shlex::split(&format!("{line}x{quote}"))).unwrap_or_default();
    words.last_mut().map(String::pop);
    words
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
