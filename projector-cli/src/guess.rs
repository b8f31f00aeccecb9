//! From words that are no command to the command that was meant. It is shown, and never run.

use crate::args::{DeviceTask, Global};
use crate::failure::{Failure, USAGE};
use crate::rooms::Scenes;
use crate::target::Target;
use projector_codegen::text::tidy;
use projector_core::vocabulary::{HIDE, LAMP_HOURS, ON, POWER, SOURCE, STANDBY, VOLUME};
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
const OTHER_COMMANDS: [(&[&str], &[&str]); 8] = [
    (&["power on", "turn on", "switch on", "start", "wake"], &["on"]),
    (&["power off", "turn off", "switch off", "standby", "shutdown", "stop", "sleep"], &["off"]),
    (&["unmute"], &["set", "mute", "off"]),
    (&["unhide", "unblank"], &["set", "hide", "off"]),
    (&["info", "state", "show"], &["status"]),
    (&["list", "ls"], &["rooms"]),
    (&["keys"], &["commands"]),
    (&["init", "configure", "config", "install"], &["setup"]),
];

type Words = Vec<String>;

/// A command line that is ready to paste.
pub fn line<'a>(global: &Global, words: impl IntoIterator<Item = &'a str>) -> String {
    let is_plain = |word: &str| word.chars().all(|c| c.is_alphanumeric() || "-_=+:/.".contains(c)) && !word.is_empty();
    let quoted = |word: String| if is_plain(&word) { word } else { format!("'{}'", word.replace('\'', r"'\''")) };
    let all = global.as_typed().into_iter().chain(words.into_iter().map(Into::into));
    all.map(|word| quoted(tidy(&word))).collect::<Vec<_>>().join(" ")
}

/// For words of which the first is no command.
pub fn unknown_command(global: &Global, words: &[String]) -> Option<Failure> {
    let scenes = global.scenes(None).unwrap_or_default();
    let meant = global.possible_models().into_iter().find_map(|model| meant(model, &scenes, "", words))?;
    Some(advice(global, words, &meant))
}

pub fn mend_task(global: &Global, task: &DeviceTask, target: &Target, failure: Failure) -> Failure {
    let (verb, words) = match task {
        DeviceTask::Get { setting } => ("get", setting),
        DeviceTask::Set { words } => ("set", words),
        DeviceTask::Adjust { words } => ("adjust", words),
        DeviceTask::Toggle { setting } => ("toggle", setting),
        DeviceTask::Send { words } => ("send", words),
        // A line to paste must not lose an option.
        DeviceTask::Apply(apply) if apply.scene.is_none() && !apply.dry_run => ("apply", &apply.wishes),
        _ => return failure,
    };
    mend(global, verb, words, target, failure)
}

/// The failure, or in its place the command that was meant.
pub fn mend(global: &Global, verb: &str, words: &[String], target: &Target, failure: Failure) -> Failure {
    let typed = [&[verb.to_owned()], words].concat();
    let scenes = global.scenes(Some(target)).unwrap_or_default();
    match meant(target.model, &scenes, verb, words).filter(|meant| *meant != typed && failure.status == USAGE) {
        Some(meant) => advice(global, &typed, &meant),
        None => match ["setting", "command"].iter().find(|what| failure.message.contains(&format!("has no {what}"))) {
            Some(what) => {
                Failure { message: format!("{}. `projector {what}s` lists them", failure.message), ..failure }
            }
            None => failure,
        },
    }
}

fn advice(global: &Global, typed: &[String], meant: &[String]) -> Failure {
    let line = line(global, meant.iter().map(String::as_str));
    Failure::usage(format!("`{}` is not understood, so nothing was sent. Try:\n\n  {line}", tidy(&typed.join(" "))))
}

fn words<'a>(words: impl IntoIterator<Item = &'a str>) -> Words {
    words.into_iter().map(Into::into).collect()
}

fn meant(model: &'static Model, scenes: &Scenes, verb: &str, typed: &[String]) -> Option<Words> {
    let whole = typed.join(" ");
    let only_reads = matches!(verb, "get" | "watch");
    if only_reads {
        let named: Option<Vec<_>> =
            typed.iter().map(|word| setting(model, word).filter(|it| it.is_readable())).collect();
        return Some(words([verb].into_iter().chain(named?.into_iter().map(Setting::name))));
    }
    if let Some((_, command)) =
        OTHER_COMMANDS.iter().find(|(names, _)| names.iter().any(|name| names::same(name, &whole)))
    {
        return Some(words(command.iter().copied()));
    }
    if let Ok(scene) = scenes.find(whole.strip_prefix("scene ").unwrap_or(&whole)) {
        return Some(words(["apply", "--scene", &scene.name]));
    }
    let parts: Vec<_> = typed.iter().flat_map(|word| word.split(['=', ' '])).filter(|part| !part.is_empty()).collect();
    about_setting(model, verb, &parts).or_else(|| several(model, &parts)).or_else(|| key_or_value(model, &whole))
}

fn setting(model: &'static Model, typed: &str) -> Option<&'static Setting> {
    let other = OTHER_NAMES.iter().find(|(other, _)| names::same(other, typed)).map(|(_, name)| *name);
    model.setting(typed).or_else(|| model.setting(other?))
}

/// A setting, and perhaps a value or a direction.
fn about_setting(model: &'static Model, verb: &str, parts: &[&str]) -> Option<Words> {
    let named = |count: usize| Some((setting(model, &parts[..count].join(" "))?, parts[count..].join(" ")));
    let (setting, rest) = (1..=parts.len().min(4)).rev().find_map(named)?;
    let name = setting.name();
    let amount = match rest.to_lowercase().as_str() {
        "up" | "+" => Some(1),
        "down" | "-" => Some(-1),
        signed if verb == "adjust" || (verb != "set" && signed.starts_with(['+', '-'])) => number::whole(signed),
        _ => None,
    };
    match (amount, lookup::value(model, setting, &rest.as_str().into())) {
        (Some(by), _) if Projector::check_adjust(model, name).is_ok() => Some(words(["adjust", name, &by.to_string()])),
        (_, Ok(value)) => Some(assignment(setting, &value)),
        _ if verb == "set" || verb == "adjust" || !(rest.is_empty() || rest == "toggle") => None,
        _ if setting.kind() == Kind::Switch && Projector::check_toggle(model, name).is_ok() => {
            Some(words(["toggle", name]))
        }
        _ => (setting.is_readable() && verb.is_empty()).then(|| words(["get", name])),
    }
}

fn assignment(setting: &Setting, value: &Value) -> Words {
    match (setting.name(), value.as_str()) {
        (POWER, Some(ON)) => words(["on"]),
        (POWER, Some(STANDBY)) => words(["off"]),
        (name, _) => words(["set", name, &value.to_string()]),
    }
}

/// Several settings, each with its value.
fn several(model: &'static Model, parts: &[&str]) -> Option<Words> {
    let wish = |pair: &[&str]| {
        let setting = setting(model, pair[0])?;
        Some(format!("{}={}", setting.name(), lookup::value(model, setting, &(*pair.get(1)?).into()).ok()?))
    };
    let wishes: Option<Words> = parts.chunks(2).map(wish).collect();
    Some([words(["apply"]), wishes.filter(|wishes| wishes.len() > 1)?].concat())
}

/// A key such as `menu`, or an input such as `hdmi`. Nobody is led to a command that could do harm.
fn key_or_value(model: &'static Model, typed: &str) -> Option<Words> {
    let typed = typed.strip_prefix("press ").or(typed.strip_prefix("key ")).unwrap_or(typed);
    let is_harmless = |key: &&projector_core::Command| {
        !matches!(key.kind(), "read" | "write") && !key.is_destructive() && !key.concerns_password()
    };
    let input = || {
        let source = model.setting(SOURCE)?;
        Some(assignment(source, &lookup::value(model, source, &typed.into()).ok()?))
    };
    model.command(typed).filter(is_harmless).map(|key| words(["send", key.name()])).or_else(input)
}
