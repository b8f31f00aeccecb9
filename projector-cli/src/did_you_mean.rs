//! From words that are no command to the command that was meant. It is shown, and never run.

use crate::args::{self, DeviceCommand, GlobalArgs, LenientCli};
use crate::error::{CliError, EXIT_USAGE};
use crate::rooms::{self, Scenes};
use crate::target::Target;
use projector_codegen::text::tidy;
use projector_core::vocabulary::{HIDE, LAMP_HOURS, OFF, ON, POWER, SOURCE, STANDBY, VOLUME};
use projector_core::{Kind, Model, Projector, Setting, Value, lookup};
use projector_table::{names, number};

/// What people call a setting.
const OTHER_NAMES: [(&str, &str); 7] = [
    ("input", SOURCE),
    ("vol", VOLUME),
    ("blank", HIDE),
    ("shutter", HIDE),
    ("lamp", LAMP_HOURS),
    ("hours", LAMP_HOURS),
    ("keystone", "v-keystone"),
];
/// What people call a whole command.
const OTHER_COMMANDS: [(&[&str], &[&str]); 6] = [
    (&["power on", "turn on", "switch on", "start", "wake"], &["on"]),
    (&["power off", "turn off", "switch off", "standby", "shutdown", "stop", "sleep"], &["off"]),
    (&["info", "state", "show"], &["status"]),
    (&["list", "ls"], &["rooms"]),
    (&["keys"], &["commands"]),
    (&["init", "configure", "config", "install"], &["setup"]),
];

type Words = Vec<String>;

/// A command line that is ready to paste.
pub fn command_line<'a>(global: &GlobalArgs, words: impl IntoIterator<Item = &'a str>) -> String {
    let is_plain = |word: &str| word.chars().all(|c| c.is_alphanumeric() || "-_=+:/.".contains(c)) && !word.is_empty();
    let quoted = |word: String| if is_plain(&word) { word } else { format!("'{}'", word.replace('\'', r"'\''")) };
    let all = global.command_prefix().into_iter().chain(words.into_iter().map(Into::into));
    all.map(|word| quoted(tidy(&word))).collect::<Vec<_>>().join(" ")
}

/// What can be made of some words.
enum Suggestion {
    Command(Words),
    /// They name a setting, and this is wrong with the rest.
    Mistake(String),
}

/// For words that clap cannot read.
pub fn suggest_for_unknown_command(
    LenientCli { mut global, words: typed, wait, dry_run }: LenientCli,
) -> Option<CliError> {
    let rest = without_room(&mut global, &typed);
    let (scenes, verb) = (global.scenes(None).unwrap_or_default(), if dry_run { "apply" } else { "" });
    let guesses = global.possible_models().into_iter().filter_map(|model| meant(model, &scenes, verb, rest));
    let guess = if args::is_subcommand(rest.first()?) {
        (rest.len() < typed.len()).then(|| Suggestion::Command(rest.into()))
    } else {
        guesses.min_by_key(|guess| matches!(guess, Suggestion::Mistake(_)))
    };
    let is_power = matches!(&guess, Some(Suggestion::Command(words)) if matches!(words[0].as_str(), "on" | "off"));
    let options = [("--wait", wait && is_power), ("--dry-run", dry_run)].into_iter().filter(|(_, is_given)| *is_given);
    Some(advice(&global, &typed, guess?, words(options.map(|(option, _)| option))))
}

/// Takes `all` or a room's name from either end of the words, and makes it the option that it stands for.
fn without_room<'w>(global: &mut GlobalArgs, typed: &'w [String]) -> &'w [String] {
    let rooms = rooms::open(global.config.as_deref())
        .ok()
        .filter(|_| typed.len() > 1 && global.name.is_none() && global.port.is_none());
    for (word, rest) in [typed.split_first(), typed.split_last()].into_iter().flatten() {
        match rooms.as_ref().map(|rooms| rooms.find(word)) {
            Some(Some(room)) => global.name.clone_from(&room.name),
            Some(None) if word == "all" => global.all = true,
            _ => continue,
        }
        return rest;
    }
    typed
}

pub fn improve_device_error(
    global: &GlobalArgs,
    command: &DeviceCommand,
    target: &Target,
    failure: CliError,
) -> CliError {
    let (verb, typed, options) = match command {
        DeviceCommand::Get { setting } => ("get", setting, Vec::new()),
        DeviceCommand::Set { words } => ("set", words, Vec::new()),
        DeviceCommand::Adjust { words } => ("adjust", words, Vec::new()),
        DeviceCommand::Toggle { setting } => ("toggle", setting, Vec::new()),
        DeviceCommand::Send { words } => ("send", words, Vec::new()),
        DeviceCommand::Apply(apply) => {
            let scene = apply.scene.iter().flat_map(|scene| words(["--scene", scene]));
            let deadline =
                apply.deadline.iter().flat_map(|time| words(["--deadline", &time.as_secs_f64().to_string()]));
            ("apply", &apply.settings, scene.chain(deadline).chain(apply.dry_run.then(|| "--dry-run".into())).collect())
        }
        _ => return failure,
    };
    improve_error(global, (verb, typed, options), target, failure)
}

/// The failure, or in its place the command that was meant. `options` are the command's own, which must not be lost.
pub fn improve_error(
    global: &GlobalArgs,
    (verb, rest, options): (&str, &[String], Words),
    target: &Target,
    failure: CliError,
) -> CliError {
    let typed = [&[verb.to_owned()], rest].concat();
    let unknown = ["setting", "command"].into_iter().find(|what| failure.message.contains(&format!("has no {what}")));
    match (meant(target.model, &global.scenes(Some(target)).unwrap_or_default(), verb, rest), unknown) {
        _ if failure.status != EXIT_USAGE => failure,
        (Some(Suggestion::Command(meant)), _) if meant != typed => {
            advice(global, &typed, Suggestion::Command(meant), options)
        }
        (Some(Suggestion::Mistake(message)), Some(_)) => CliError::usage(message),
        (_, Some(what)) => CliError::usage(format!("{}. `projector {what}s` lists them", failure.message)),
        _ => failure,
    }
}

fn advice(global: &GlobalArgs, typed: &[String], meant: Suggestion, options: Words) -> CliError {
    CliError::usage(match meant {
        Suggestion::Mistake(message) => message,
        Suggestion::Command(words) => {
            let line = command_line(global, words.iter().chain(&options).map(String::as_str));
            format!("`{}` is not understood, so nothing was sent. Try:\n\n  {line}", tidy(&typed.join(" ")))
        }
    })
}

fn words<'a>(words: impl IntoIterator<Item = &'a str>) -> Words {
    words.into_iter().map(Into::into).collect()
}

fn meant(model: &'static Model, scenes: &Scenes, verb: &str, typed: &[String]) -> Option<Suggestion> {
    let whole = typed.join(" ");
    let parts: Vec<_> = typed.iter().flat_map(|word| word.split(['=', ' '])).filter(|part| !part.is_empty()).collect();
    let other =
        OTHER_COMMANDS.iter().find(|(names, _)| verb.is_empty() && names.iter().any(|name| names::same(name, &whole)));
    let command = match (verb, other) {
        (_, Some((_, command))) => Some(words(command.iter().copied())),
        ("get" | "watch", _) if !parts.is_empty() => {
            let named: Option<Vec<_>> =
                parts.iter().map(|word| setting(model, word).filter(|it| it.is_readable())).collect();
            return Some(Suggestion::Command(words([verb].into_iter().chain(named?.into_iter().map(Setting::name)))));
        }
        ("apply", _) => several(model, scenes, &parts),
        ("" | "set", _) if parts.len() > 2 => several(model, scenes, &parts),
        _ => None,
    };
    let without_setting = || match verb {
        "" => key_or_value(model, &whole).or_else(|| several(model, scenes, &parts)),
        "set" | "send" => key_or_value(model, &whole),
        _ => None,
    };
    let with_setting = || about_setting(model, verb, &parts);
    // "source search" begins with a setting, and is a key.
    let key = || without_setting().filter(|_| setting(model, &whole).is_none()).map(Suggestion::Command);
    match command.map(Suggestion::Command).or_else(with_setting) {
        Some(Suggestion::Command(words)) => Some(Suggestion::Command(words)),
        mistake => key().or(mistake),
    }
}

fn setting(model: &'static Model, typed: &str) -> Option<&'static Setting> {
    let other = OTHER_NAMES.iter().find(|(other, _)| names::same(other, typed)).map(|(_, name)| *name);
    model.setting(typed).or_else(|| model.setting(other?))
}

/// A setting, and perhaps a value or a direction.
fn about_setting(model: &'static Model, verb: &str, parts: &[&str]) -> Option<Suggestion> {
    let named = |count: usize| Some((setting(model, &parts[..count].join(" "))?, parts[count..].join(" ")));
    let undone = || Some((setting(model, parts.first()?.strip_prefix("un")?)?, OFF.to_owned()));
    let (setting, rest) = (1..=parts.len().min(4)).rev().find_map(named).or_else(undone)?;
    let name = setting.name();
    let amount = match rest.to_lowercase().as_str() {
        "up" | "+" => Some(1),
        "down" | "-" => Some(-1),
        signed if verb == "adjust" || (verb != "set" && signed.starts_with(['+', '-'])) => number::whole(signed),
        _ => None,
    };
    let wants_toggle = rest == "toggle"
        || (rest.is_empty() && (verb == "toggle" || (verb != "set" && setting.kind() == Kind::Switch)));
    Some(Suggestion::Command(match (amount, lookup::value(model, setting, &rest.as_str().into())) {
        (_, Ok(_)) if verb == "apply" => return None,
        (Some(by), _) if verb != "apply" && Projector::check_adjust(model, name).is_ok() => {
            words(["adjust", name, &by.to_string()])
        }
        (_, Ok(value)) => assignment(setting, &value),
        _ if wants_toggle && verb != "apply" && Projector::check_toggle(model, name).is_ok() => words(["toggle", name]),
        _ if rest.is_empty() && verb.is_empty() && setting.is_readable() => words(["get", name]),
        _ if rest.is_empty() && setting.is_writable() => {
            return Some(Suggestion::Mistake(format!(
                "give {name} a value, as in `set {name} VALUE`: {}",
                setting.settable_text()
            )));
        }
        (_, Err(error)) => return Some(Suggestion::Mistake(error.to_string())),
    }))
}

fn assignment(setting: &Setting, value: &Value) -> Words {
    match (setting.name(), value.as_str()) {
        (POWER, Some(ON)) => words(["on"]),
        (POWER, Some(STANDBY)) => words(["off"]),
        (name, _) => words(["set", name, &value.to_string()]),
    }
}

/// A scene, settings that each have their value, or both.
fn several(model: &'static Model, scenes: &Scenes, parts: &[&str]) -> Option<Words> {
    let parts = parts.strip_prefix(&["scene"]).unwrap_or(parts);
    let named = |count: usize| Some((scenes.find(&parts[..count].join(" ")).ok()?, &parts[count..]));
    let scene = (1..=parts.len()).rev().find_map(named).filter(|_| setting(model, parts[0]).is_none());
    let wish = |pair: &[&str]| {
        let setting = setting(model, pair[0])?;
        Some(format!("{}={}", setting.name(), lookup::value(model, setting, &(*pair.get(1)?).into()).ok()?))
    };
    let wishes: Words = scene.map_or(parts, |(_, rest)| rest).chunks(2).map(wish).collect::<Option<_>>()?;
    let scene = scene.map(|(scene, _)| words(["--scene", &scene.name])).unwrap_or_default();
    Some([words(["apply"]), scene, wishes].concat())
}

/// A key such as `menu`, or an input such as `hdmi`. Nobody is led to a command that could do harm.
fn key_or_value(model: &'static Model, typed: &str) -> Option<Words> {
    let typed = ["press ", "key ", "menu "].iter().find_map(|word| typed.strip_prefix(word)).unwrap_or(typed);
    let is_harmless = |key: &&projector_core::Command| {
        let is_risky = key.is_destructive() || key.concerns_password() || model.power_target(key).is_some();
        !matches!(key.kind(), "read" | "write") && !is_risky
    };
    let input = || {
        let source = model.setting(SOURCE)?;
        Some(assignment(source, &lookup::value(model, source, &typed.into()).ok()?))
    };
    model.command(typed).filter(is_harmless).map(|key| words(["send", key.name()])).or_else(input)
}
