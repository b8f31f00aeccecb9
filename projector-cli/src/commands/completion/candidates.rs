//! The values that completion offers for each option and argument.

use crate::args::GlobalArgs;
use crate::commands::serial_ports;
use crate::rooms;
use clap::{ArgMatches, Command};
use clap_complete::engine::{ArgValueCompleter, CompletionCandidate, PathCompleter, ValueCompleter};
use projector_core::{CrcForm, Model, Projector, Setting, models};
use std::collections::HashSet;
use std::ffi::OsStr;
use std::sync::Arc;

/// For a range with more values than this, only the two ends are offered.
const MAX_LISTED_NUMBERS: usize = 32;

struct Candidate {
    value: String,
    help: String,
}

impl Candidate {
    fn new(value: impl Into<String>, help: impl Into<String>) -> Self {
        Self { value: value.into(), help: help.into() }
    }
}

/// Lists the candidates, given the line so far and the word under the cursor.
type CandidateSource = fn(&PartialLine, &str) -> Vec<Candidate>;

/// The command line before the word under the cursor.
struct PartialLine {
    global: GlobalArgs,
    /// The subcommand's positional arguments.
    words: Vec<String>,
}

const GLOBAL_OPTIONS: [(&str, CandidateSource); 4] =
    [("model", model_ids), ("name", room_names), ("port", port_names), ("crc", crc_forms)];
/// Each row has a subcommand, the id of one of its arguments, and that argument's candidates.
const ARGUMENTS: [(&str, &str, CandidateSource); 10] = [
    ("get", "setting", readable_settings),
    ("watch", "settings", readable_settings),
    ("set", "words", setting_then_value),
    ("adjust", "words", number_then_direction),
    ("toggle", "setting", switches),
    ("send", "words", command_then_value),
    ("encode", "words", command_then_value),
    ("apply", "settings", assignments),
    ("apply", "scene", scenes),
    ("emulate", "set", assignments),
];

/// Adds a completer to each option and argument of `command` that has candidates.
pub fn attach(mut command: Command, global: GlobalArgs, matches: &ArgMatches) -> Command {
    let line = Arc::new(PartialLine { global, words: positional_words(matches).unwrap_or_default() });
    let completer = |source: CandidateSource| {
        let line = line.clone();
        ArgValueCompleter::new(move |current: &OsStr| {
            let current = current.to_string_lossy();
            starting_with(source(&line, &current), &current)
        })
    };
    for (option, source) in GLOBAL_OPTIONS {
        command = command.mut_arg(option, |arg| arg.add(completer(source)));
    }
    for (name, argument, source) in ARGUMENTS {
        command =
            command.mut_subcommand(name, |subcommand| subcommand.mut_arg(argument, |arg| arg.add(completer(source))));
    }
    command.mut_subcommand("spec", |spec| {
        spec.mut_subcommand("diff", |diff| diff.mut_args(|arg| arg.add(completer(models_or_files))))
            .mut_subcommand("import", |import| import.mut_arg("like", |arg| arg.add(completer(model_ids))))
    })
}

fn positional_words(matches: &ArgMatches) -> Option<Vec<String>> {
    let (name, subcommand_matches) = matches.subcommand()?;
    let (_, argument, _) = ARGUMENTS.iter().find(|(subcommand, ..)| *subcommand == name)?;
    let words = subcommand_matches.try_get_many::<String>(argument).ok()??;
    Some(words.cloned().collect())
}

/// Keeps the candidates that begin with `typed`, ignoring case, and drops duplicates.
fn starting_with(candidates: Vec<Candidate>, typed: &str) -> Vec<CompletionCandidate> {
    let typed = typed.to_lowercase();
    let mut seen = HashSet::new();
    let mut matching = Vec::new();
    for Candidate { value, help } in candidates {
        if value.to_lowercase().starts_with(&typed) && seen.insert(value.clone()) {
            matching.push(CompletionCandidate::new(value).help(Some(help.into())));
        }
    }
    matching
}

fn without_help<'a>(values: impl IntoIterator<Item = &'a str>) -> Vec<Candidate> {
    values.into_iter().map(|value| Candidate::new(value, "")).collect()
}

fn files(current: &str) -> Vec<Candidate> {
    let found = PathCompleter::any().complete(current.as_ref()).into_iter().filter(|file| !file.is_hide_set());
    found.map(|file| Candidate::new(file.get_value().to_string_lossy(), "")).collect()
}

fn model_ids(_: &PartialLine, _: &str) -> Vec<Candidate> {
    models::all().map(|model| Candidate::new(model.id(), model.title())).collect()
}

fn models_or_files(line: &PartialLine, current: &str) -> Vec<Candidate> {
    let mut candidates = model_ids(line, current);
    candidates.extend(files(current));
    candidates
}

fn crc_forms(_: &PartialLine, _: &str) -> Vec<Candidate> {
    without_help(CrcForm::ALL.iter().map(|form| form.name()))
}

fn room_names(line: &PartialLine, _: &str) -> Vec<Candidate> {
    let Ok(rooms) = rooms::open(line.global.config.as_deref()) else { return Vec::new() };
    rooms.projectors.iter().map(|room| Candidate::new(room.label(), room.model.title())).collect()
}

fn scenes(line: &PartialLine, _: &str) -> Vec<Candidate> {
    without_help(line.global.scenes(None).unwrap_or_default().names())
}

fn port_names(_: &PartialLine, current: &str) -> Vec<Candidate> {
    let mut candidates = Vec::new();
    for port in serial_ports::all() {
        candidates.push(Candidate::new(&port.stable_name, port.description()));
        candidates.push(Candidate::new(port.name, ""));
    }
    candidates.extend(without_help(["emulator", "tcp://", "rfc2217://"]));
    let is_other_path = current.contains('/') && !candidates.iter().any(|known| known.value.starts_with(current));
    if is_other_path { files(current) } else { candidates }
}

impl PartialLine {
    /// The settings of the possible models that pass `is_wanted`.
    fn settings(&self, is_wanted: impl Fn(&'static Model, &Setting) -> bool) -> Vec<Candidate> {
        let mut candidates = Vec::new();
        for model in self.global.possible_models() {
            for setting in model.settings() {
                if is_wanted(model, setting) {
                    candidates.push(Candidate::new(setting.name(), setting.description()));
                }
            }
        }
        candidates
    }

    /// The values that a setting takes on the possible models. `find` looks the setting up in one model.
    fn values(&self, find: impl Fn(&'static Model) -> Option<&'static Setting>) -> Vec<Candidate> {
        let settings = self.global.possible_models().into_iter().filter_map(find);
        settings.filter(|setting| setting.is_writable()).flat_map(values_of).collect()
    }
}

fn values_of(setting: &Setting) -> Vec<Candidate> {
    match setting.range() {
        Some(range) if range.clone().count() <= MAX_LISTED_NUMBERS => range
            .filter(|number| setting.allows((*number).into()))
            .map(|number| Candidate::new(number.to_string(), ""))
            .collect(),
        Some(range) => vec![
            Candidate::new(range.start().to_string(), "The least"),
            Candidate::new(range.end().to_string(), "The most"),
        ],
        None => without_help(setting.settable().map(|choice| choice.name())),
    }
}

fn readable_settings(line: &PartialLine, _: &str) -> Vec<Candidate> {
    line.settings(|_, setting| setting.is_readable())
}

fn switches(line: &PartialLine, _: &str) -> Vec<Candidate> {
    if !line.words.is_empty() {
        return Vec::new();
    }
    line.settings(|model, setting| Projector::check_toggle(model, setting.name()).is_ok())
}

fn setting_then_value(line: &PartialLine, _: &str) -> Vec<Candidate> {
    match line.words.as_slice() {
        [] => line.settings(|_, setting| setting.is_writable()),
        [name] => line.values(|model| model.setting(name)),
        _ => Vec::new(),
    }
}

fn number_then_direction(line: &PartialLine, _: &str) -> Vec<Candidate> {
    match line.words.len() {
        0 => line.settings(|model, setting| Projector::check_adjust(model, setting.name()).is_ok()),
        1 => without_help(["up", "down"]),
        _ => Vec::new(),
    }
}

fn command_then_value(line: &PartialLine, _: &str) -> Vec<Candidate> {
    match line.words.as_slice() {
        [] => {
            let commands = line.global.possible_models().into_iter().flat_map(Model::commands);
            commands.map(|command| Candidate::new(command.name(), command.label())).collect()
        }
        [name] => line.values(|model| model.written_by(model.command(name)?)),
        _ => Vec::new(),
    }
}

/// `SETTING=VALUE`. Files, which may hold a saved status, are offered only if no setting begins with the typed text.
fn assignments(line: &PartialLine, current: &str) -> Vec<Candidate> {
    if let Some((name, _)) = current.split_once('=') {
        let values = line.values(|model| model.setting(name)).into_iter();
        return values.map(|Candidate { value, help }| Candidate::new(format!("{name}={value}"), help)).collect();
    }
    let settings = line.settings(|_, setting| setting.is_writable() && setting.name().starts_with(current));
    if settings.is_empty() {
        return files(current);
    }
    settings.into_iter().map(|Candidate { value, help }| Candidate::new(value + "=", help)).collect()
}
