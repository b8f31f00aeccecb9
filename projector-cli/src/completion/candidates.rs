//! What can stand in each place of a command line.

use crate::args::GlobalArgs;
use crate::{rooms, serial_ports};
use clap::{ArgMatches, Command};
use clap_complete::engine::{ArgValueCompleter, CompletionCandidate, PathCompleter, ValueCompleter};
use projector_core::{CrcForm, Model, Projector, Setting, models};
use std::collections::HashSet;
use std::ffi::OsStr;
use std::sync::Arc;

/// A word, and what it is.
type Candidate = (String, String);
type CandidateSource = fn(&PartialLine, &str) -> Vec<Candidate>;

/// The command line before the cursor.
struct PartialLine {
    global: GlobalArgs,
    /// The subcommand's own words.
    words: Vec<String>,
}

const OPTIONS: [(&str, CandidateSource); 4] =
    [("model", model_ids), ("name", room_names), ("port", port_names), ("crc", crc_forms)];
/// A subcommand, one of its arguments, and what that takes.
const ARGUMENTS: [(&str, &str, CandidateSource); 10] = [
    ("get", "setting", readable),
    ("watch", "settings", readable),
    ("set", "words", setting_then_value),
    ("adjust", "words", number_then_direction),
    ("toggle", "setting", switches),
    ("send", "words", command_then_value),
    ("encode", "words", command_then_value),
    ("apply", "settings", assignments),
    ("apply", "scene", scenes),
    ("emulate", "set", assignments),
];

pub fn attach(mut command: Command, global: GlobalArgs, matches: &ArgMatches) -> Command {
    let own = matches.subcommand().and_then(|(name, own)| {
        let (_, argument, _) = ARGUMENTS.iter().find(|(task, ..)| *task == name)?;
        own.try_get_many::<String>(argument).ok().flatten()
    });
    let line = Arc::new(PartialLine { global, words: own.into_iter().flatten().cloned().collect() });
    let completer = |source: CandidateSource| {
        let line = line.clone();
        ArgValueCompleter::new(move |current: &OsStr| matching(source(&line, &current.to_string_lossy()), current))
    };
    for (option, source) in OPTIONS {
        command = command.mut_arg(option, |arg| arg.add(completer(source)));
    }
    for (task, argument, source) in ARGUMENTS {
        command = command.mut_subcommand(task, |task| task.mut_arg(argument, |arg| arg.add(completer(source))));
    }
    let sides = |diff: Command| diff.mut_args(|arg| arg.add(completer(models_or_files)));
    let like = |import: Command| import.mut_arg("like", |arg| arg.add(completer(model_ids)));
    command.mut_subcommand("spec", |spec| spec.mut_subcommand("diff", sides).mut_subcommand("import", like))
}

fn matching(words: Vec<Candidate>, current: &OsStr) -> Vec<CompletionCandidate> {
    let (typed, mut seen) = (current.to_string_lossy().to_lowercase(), HashSet::new());
    let fitting =
        words.into_iter().filter(|(word, _)| word.to_lowercase().starts_with(&typed) && seen.insert(word.clone()));
    fitting.map(|(word, help)| CompletionCandidate::new(word).help(Some(help.into()))).collect()
}

fn plain<'a>(words: impl IntoIterator<Item = &'a str>) -> Vec<Candidate> {
    words.into_iter().map(|word| (word.into(), String::new())).collect()
}

fn files(current: &str) -> Vec<Candidate> {
    let found = PathCompleter::any().complete(current.as_ref()).into_iter().filter(|file| !file.is_hide_set());
    found.map(|file| (file.get_value().to_string_lossy().into(), String::new())).collect()
}

fn model_ids(_: &PartialLine, _: &str) -> Vec<Candidate> {
    models::all().map(|model| (model.id().into(), model.title())).collect()
}

fn models_or_files(line: &PartialLine, current: &str) -> Vec<Candidate> {
    [model_ids(line, current), files(current)].concat()
}

fn crc_forms(_: &PartialLine, _: &str) -> Vec<Candidate> {
    plain(CrcForm::ALL.iter().map(|form| form.name()))
}

fn room_names(line: &PartialLine, _: &str) -> Vec<Candidate> {
    let rooms = rooms::open(line.global.config.as_deref()).map(|rooms| rooms.projectors).unwrap_or_default();
    rooms.iter().map(|room| (room.label().into(), room.model.title())).collect()
}

fn scenes(line: &PartialLine, _: &str) -> Vec<Candidate> {
    plain(line.global.scenes(None).unwrap_or_default().all().iter().map(|scene| scene.name.as_str()))
}

fn port_names(_: &PartialLine, current: &str) -> Vec<Candidate> {
    let ports = serial_ports::all()
        .into_iter()
        .flat_map(|port| [(port.stable_name.clone(), port.description()), (port.name, String::new())]);
    let mut words: Vec<_> = ports.chain(plain(["emulator", "tcp://", "rfc2217://"])).collect();
    if current.contains('/') && !words.iter().any(|(word, _)| word.starts_with(current)) {
        words = files(current);
    }
    words
}

impl PartialLine {
    fn settings(&self, is_meant: impl Fn(&'static Model, &Setting) -> bool) -> Vec<Candidate> {
        let models = self.global.possible_models();
        let all = models.into_iter().flat_map(|model| model.settings().iter().map(move |setting| (model, setting)));
        let meant = all.filter(|(model, setting)| is_meant(model, setting));
        meant.map(|(_, setting)| (setting.name().into(), setting.description().into())).collect()
    }

    /// What a setting can be given. Of a wide range, only the ends.
    fn values(&self, find: impl Fn(&'static Model) -> Option<&'static Setting>) -> Vec<Candidate> {
        const ALL_UP_TO: usize = 32;
        let values = |setting: &Setting| match setting.range() {
            Some(range) if range.clone().count() <= ALL_UP_TO => {
                range.map(|number| (number.to_string(), String::new())).collect()
            }
            Some(range) => {
                vec![(range.start().to_string(), "The least".into()), (range.end().to_string(), "The most".into())]
            }
            None => plain(setting.settable().map(|choice| choice.name())),
        };
        self.global
            .possible_models()
            .into_iter()
            .filter_map(find)
            .filter(|it| it.is_writable())
            .flat_map(values)
            .collect()
    }
}

fn readable(line: &PartialLine, _: &str) -> Vec<Candidate> {
    line.settings(|_, setting| setting.is_readable())
}

fn switches(line: &PartialLine, _: &str) -> Vec<Candidate> {
    line.settings(|model, setting| line.words.is_empty() && Projector::check_toggle(model, setting.name()).is_ok())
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
        1 => plain(["up", "down"]),
        _ => Vec::new(),
    }
}

fn command_then_value(line: &PartialLine, _: &str) -> Vec<Candidate> {
    let commands = || line.global.possible_models().into_iter().flat_map(Model::commands);
    match line.words.as_slice() {
        [] => commands().map(|command| (command.name().into(), command.label().into())).collect(),
        [name] => line.values(|model| model.written_by(model.command(name)?)),
        _ => Vec::new(),
    }
}

/// A saved status is offered only for what no setting begins with.
fn assignments(line: &PartialLine, current: &str) -> Vec<Candidate> {
    if let Some((name, _)) = current.split_once('=') {
        let values = line.values(|model| model.setting(name)).into_iter();
        return values.map(|(value, help)| (format!("{name}={value}"), help)).collect();
    }
    let settings = line.settings(|_, setting| setting.is_writable() && setting.name().starts_with(current));
    if settings.is_empty() {
        files(current)
    } else {
        settings.into_iter().map(|(name, help)| (name + "=", help)).collect()
    }
}
