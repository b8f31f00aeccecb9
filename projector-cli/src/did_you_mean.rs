//! Suggests the intended command for a command line that is not understood. A suggestion is printed, and never run.

use crate::args::{self, ApplyArgs, DeviceCommand, GlobalArgs, LenientCli};
use crate::error::{CliError, EXIT_USAGE, NameKind};
use crate::rooms::target::TargetProjector;
use crate::rooms::{self, Scenes};
use projector_core::vocabulary::{HIDE, LAMP_HOURS, OFF, POWER, SOURCE, VOLUME};
use projector_core::{Command, Kind, Model, PowerState, Projector, Setting, Value, lookup};
use projector_table::text::tidy;
use projector_table::{names, number};

/// Other common names for settings.
const SETTING_ALIASES: [(&str, &str); 7] = [
    ("input", SOURCE),
    ("vol", VOLUME),
    ("blank", HIDE),
    ("shutter", HIDE),
    ("lamp", LAMP_HOURS),
    ("hours", LAMP_HOURS),
    ("keystone", "v-keystone"),
];
/// Other common names for subcommands.
const SUBCOMMAND_ALIASES: [(&[&str], &str); 6] = [
    (&["power on", "turn on", "switch on", "start", "wake"], "on"),
    (&["power off", "turn off", "switch off", "standby", "shutdown", "stop", "sleep"], "off"),
    (&["info", "state", "show"], "status"),
    (&["list", "ls"], "rooms"),
    (&["keys"], "commands"),
    (&["init", "configure", "config", "install"], "setup"),
];
/// The most words that a setting's name is looked for in.
const MAX_SETTING_WORDS: usize = 4;

enum Suggestion {
    /// The subcommand and the arguments that were probably meant.
    Command(Vec<String>),
    /// The words name a setting, and this message says what is wrong with the rest.
    Mistake(String),
}

/// A subcommand as the user typed it.
pub struct TypedCommand<'a> {
    pub subcommand: &'a str,
    pub words: &'a [String],
    /// The subcommand's own options, which a suggestion has to repeat.
    pub options: Vec<String>,
}

/// A command line that is ready to paste into a shell: the program, the user's global options, and `words`.
pub fn command_line<'a>(global: &GlobalArgs, words: impl IntoIterator<Item = &'a str>) -> String {
    let mut all = vec!["projector".to_owned()];
    all.extend(global_options(global));
    all.extend(owned(words));
    all.iter().map(|word| shell_quote(&tidy(word))).collect::<Vec<_>>().join(" ")
}

fn global_options(global: &GlobalArgs) -> Vec<String> {
    let with_values = [
        ("--config", global.config.as_ref().map(|path| path.display().to_string())),
        ("--name", global.name.clone()),
        ("--port", global.port.clone()),
        ("--model", global.model.clone()),
        ("--spec", global.spec.as_ref().map(|path| path.display().to_string())),
        ("--timeout", global.timeout.map(|time| time.as_secs_f64().to_string())),
        ("--crc", global.crc.map(|form| form.name().into())),
    ];
    let mut words = Vec::new();
    for (option, value) in with_values {
        if let Some(value) = value {
            words.extend([option.into(), value]);
        }
    }
    let flags = [
        ("--assume-standby", global.assume_standby),
        ("--allow-partial", global.allow_partial),
        ("--all", global.all),
        ("--json", global.json),
    ];
    for (flag, is_given) in flags {
        if is_given {
            words.push(flag.into());
        }
    }
    words
}

/// shlex would quote all of `volume=3`, which needs no quotes after the program's name.
fn shell_quote(word: &str) -> String {
    word.split('=').map(|part| shlex::try_quote(part).unwrap_or_default()).collect::<Vec<_>>().join("=")
}

fn owned<'a>(words: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    words.into_iter().map(Into::into).collect()
}

/// The error for a command line that clap rejected, or `None` if there is nothing to suggest.
pub fn suggest_for_unknown_command(cli: LenientCli) -> Option<CliError> {
    let LenientCli { mut global, words: typed, wait, dry_run } = cli;
    let rest = take_room_word(&mut global, &typed);
    let suggestion = if args::is_subcommand(rest.first()?) {
        let named_a_room = rest.len() < typed.len();
        if !named_a_room {
            return None;
        }
        Suggestion::Command(rest.into())
    } else {
        let scenes = global.scenes(None).unwrap_or_default();
        let subcommand = if dry_run { Some("apply") } else { None };
        let models = global.possible_models().into_iter();
        let suggestions = models.filter_map(|model| suggest(model, &scenes, subcommand, rest));
        // A command for any of the models is better than a mistake.
        suggestions.min_by_key(|suggestion| matches!(suggestion, Suggestion::Mistake(_)))?
    };
    let words = match suggestion {
        Suggestion::Command(words) => words,
        Suggestion::Mistake(message) => return Some(CliError::usage(message)),
    };
    let mut options = Vec::new();
    if wait && matches!(words[0].as_str(), "on" | "off") {
        options.push("--wait".into());
    }
    if dry_run {
        options.push("--dry-run".into());
    }
    Some(suggestion_error(&global, &typed, &words, &options))
}

/// If the first or the last word is a room's name or `all`, sets `--name` or `--all` and returns the other words.
fn take_room_word<'w>(global: &mut GlobalArgs, typed: &'w [String]) -> &'w [String] {
    if typed.len() < 2 || global.name.is_some() || global.port.is_some() {
        return typed;
    }
    let Ok(rooms) = rooms::open(global.config.as_deref()) else { return typed };
    for (word, rest) in [typed.split_first(), typed.split_last()].into_iter().flatten() {
        if let Some(room) = rooms.find(word) {
            global.name.clone_from(&room.name);
            return rest;
        }
        if word == "all" {
            global.all = true;
            return rest;
        }
    }
    typed
}

/// [`improve_error`] for a device subcommand.
pub fn improve_device_error(
    global: &GlobalArgs,
    command: &DeviceCommand,
    target: &TargetProjector,
    error: CliError,
) -> CliError {
    let (subcommand, words, options) = match command {
        DeviceCommand::Get { setting } => ("get", setting, Vec::new()),
        DeviceCommand::Set { words } => ("set", words, Vec::new()),
        DeviceCommand::Adjust { words } => ("adjust", words, Vec::new()),
        DeviceCommand::Toggle { setting } => ("toggle", setting, Vec::new()),
        DeviceCommand::Send { words } => ("send", words, Vec::new()),
        DeviceCommand::Apply(args) => ("apply", &args.settings, apply_options(args)),
        _ => return error,
    };
    improve_error(global, TypedCommand { subcommand, words, options }, target, error)
}

fn apply_options(args: &ApplyArgs) -> Vec<String> {
    let mut options = Vec::new();
    if let Some(scene) = &args.scene {
        options.extend(["--scene".into(), scene.clone()]);
    }
    if let Some(deadline) = args.deadline {
        options.extend(["--deadline".into(), deadline.as_secs_f64().to_string()]);
    }
    if args.dry_run {
        options.push("--dry-run".into());
    }
    options
}

/// Replaces a usage error with one that shows the intended command, or that says where the valid names are listed.
pub fn improve_error(global: &GlobalArgs, typed: TypedCommand, target: &TargetProjector, error: CliError) -> CliError {
    if error.status != EXIT_USAGE {
        return error;
    }
    let typed_line = [&[typed.subcommand.to_owned()], typed.words].concat();
    let scenes = global.scenes(Some(target)).unwrap_or_default();
    let suggestion = suggest(target.model, &scenes, Some(typed.subcommand), typed.words);
    if let Some(Suggestion::Command(words)) = &suggestion
        && *words != typed_line
    {
        return suggestion_error(global, &typed_line, words, &typed.options);
    }
    let listing = match error.unknown_name {
        Some(NameKind::Setting) => "settings",
        Some(NameKind::Command) => "commands",
        None => return error,
    };
    match suggestion {
        Some(Suggestion::Mistake(message)) => CliError::usage(message),
        _ => CliError::usage(format!("{}. `projector {listing}` lists them", error.message)),
    }
}

fn suggestion_error(global: &GlobalArgs, typed: &[String], suggested: &[String], options: &[String]) -> CliError {
    let line = command_line(global, suggested.iter().chain(options).map(String::as_str));
    CliError::usage(format!("`{}` is not understood, so nothing was sent. Try:\n\n  {line}", tidy(&typed.join(" "))))
}

/// Interprets the words that follow `subcommand`, or that stand in its place if it is `None`.
fn suggest(model: &'static Model, scenes: &Scenes, subcommand: Option<&str>, typed: &[String]) -> Option<Suggestion> {
    let phrase = typed.join(" ");
    let parts: Vec<_> = typed.iter().flat_map(|word| word.split(['=', ' '])).filter(|part| !part.is_empty()).collect();

    if subcommand.is_none()
        && let Some(name) = subcommand_by_alias(&phrase)
    {
        return Some(Suggestion::Command(owned([name])));
    }
    if let Some(reader @ ("get" | "watch")) = subcommand
        && !parts.is_empty()
    {
        return suggest_reads(model, reader, &parts).map(Suggestion::Command);
    }
    let may_be_several = subcommand == Some("apply") || (matches!(subcommand, None | Some("set")) && parts.len() > 2);
    if may_be_several && let Some(words) = suggest_apply(model, scenes, &parts) {
        return Some(Suggestion::Command(words));
    }

    let for_setting = suggest_for_setting(model, subcommand, &parts);
    if matches!(for_setting, Some(Suggestion::Command(_))) || find_setting(model, &phrase).is_some() {
        return for_setting;
    }
    // A key is better than a mistake: "source search" begins with a setting's name, but is a key.
    let without_setting = match subcommand {
        None => suggest_key_or_input(model, &phrase).or_else(|| suggest_apply(model, scenes, &parts)),
        Some("set" | "send") => suggest_key_or_input(model, &phrase),
        Some(_) => None,
    };
    without_setting.map(Suggestion::Command).or(for_setting)
}

fn subcommand_by_alias(phrase: &str) -> Option<&'static str> {
    let is_match = |aliases: &[&str]| aliases.iter().any(|alias| names::same(alias, phrase));
    SUBCOMMAND_ALIASES.iter().find(|(aliases, _)| is_match(aliases)).map(|(_, name)| *name)
}

/// Looks a setting up by its name or an alias.
fn find_setting(model: &'static Model, typed: &str) -> Option<&'static Setting> {
    if let Some(setting) = model.setting(typed) {
        return Some(setting);
    }
    let (_, name) = SETTING_ALIASES.iter().find(|(alias, _)| names::same(alias, typed))?;
    model.setting(name)
}

/// `get` or `watch` with the settings' real names, if every part names a readable one.
fn suggest_reads(model: &'static Model, subcommand: &str, parts: &[&str]) -> Option<Vec<String>> {
    let mut words = owned([subcommand]);
    for part in parts {
        let setting = find_setting(model, part).filter(|setting| setting.is_readable())?;
        words.push(setting.name().into());
    }
    Some(words)
}

/// The setting that `parts` begins with, and the remaining text. "unmute" is read as "mute off".
fn split_setting(model: &'static Model, parts: &[&str]) -> Option<(&'static Setting, String)> {
    for count in (1..=parts.len().min(MAX_SETTING_WORDS)).rev() {
        if let Some(setting) = find_setting(model, &parts[..count].join(" ")) {
            return Some((setting, parts[count..].join(" ")));
        }
    }
    let negated = parts.first()?.strip_prefix("un")?;
    Some((find_setting(model, negated)?, OFF.to_owned()))
}

/// The amount by which the text asks to change a number. After `set`, a signed number is a value and not an amount.
fn relative_amount(subcommand: Option<&str>, text: &str) -> Option<i64> {
    match text.to_lowercase().as_str() {
        "up" | "+" => Some(1),
        "down" | "-" => Some(-1),
        text if subcommand == Some("adjust") => number::whole(text),
        text if subcommand != Some("set") && text.starts_with(['+', '-']) => number::whole(text),
        _ => None,
    }
}

/// For a setting's name, which may be followed by a value or a direction.
fn suggest_for_setting(model: &'static Model, subcommand: Option<&str>, parts: &[&str]) -> Option<Suggestion> {
    let (setting, rest) = split_setting(model, parts)?;
    let name = setting.name();
    let is_apply = subcommand == Some("apply");

    if !is_apply
        && let Some(amount) = relative_amount(subcommand, &rest)
        && Projector::check_adjust(model, name).is_ok()
    {
        return Some(Suggestion::Command(owned(["adjust", name, &amount.to_string()])));
    }
    let error = match lookup::value(model, setting, &rest.as_str().into()) {
        Ok(_) if is_apply => return None,
        Ok(value) => return Some(Suggestion::Command(set_command(setting, &value))),
        Err(error) => error,
    };

    let toggles_by_default =
        subcommand == Some("toggle") || (subcommand != Some("set") && setting.kind() == Kind::Switch);
    let wants_toggle = rest == "toggle" || (rest.is_empty() && toggles_by_default);
    if wants_toggle && !is_apply && Projector::check_toggle(model, name).is_ok() {
        return Some(Suggestion::Command(owned(["toggle", name])));
    }
    if rest.is_empty() && subcommand.is_none() && setting.is_readable() {
        return Some(Suggestion::Command(owned(["get", name])));
    }
    if rest.is_empty() && setting.is_writable() {
        let message = format!("give {name} a value, as in `set {name} VALUE`: {}", setting.settable_text());
        return Some(Suggestion::Mistake(message));
    }
    Some(Suggestion::Mistake(error.to_string()))
}

/// The shortest command that gives a setting a value.
fn set_command(setting: &Setting, value: &Value) -> Vec<String> {
    match (setting.name(), PowerState::of(value)) {
        (POWER, Some(PowerState::On)) => owned(["on"]),
        (POWER, Some(PowerState::Standby)) => owned(["off"]),
        (name, _) => owned(["set", name, &value.to_string()]),
    }
}

/// `apply`, if `parts` is a scene's name, pairs of a setting and a value, or a scene's name followed by such pairs.
fn suggest_apply(model: &'static Model, scenes: &Scenes, parts: &[&str]) -> Option<Vec<String>> {
    let mut parts = parts.strip_prefix(&["scene"]).unwrap_or(parts);
    let mut words = owned(["apply"]);
    let starts_with_setting = parts.first().is_some_and(|first| find_setting(model, first).is_some());
    if !starts_with_setting {
        for count in (1..=parts.len()).rev() {
            if let Some(scene) = scenes.get(&parts[..count].join(" ")) {
                words.extend(owned(["--scene", &scene.name]));
                parts = &parts[count..];
                break;
            }
        }
    }
    for pair in parts.chunks(2) {
        let &[name, value] = pair else { return None };
        let setting = find_setting(model, name)?;
        let value = lookup::value(model, setting, &value.into()).ok()?;
        words.push(format!("{}={value}", setting.name()));
    }
    Some(words)
}

/// For a key such as `menu`, or an input such as `hdmi`.
fn suggest_key_or_input(model: &'static Model, typed: &str) -> Option<Vec<String>> {
    let typed = ["press ", "key ", "menu "].iter().find_map(|prefix| typed.strip_prefix(prefix)).unwrap_or(typed);
    if let Some(key) = model.command(typed)
        && is_harmless_key(model, key)
    {
        return Some(owned(["send", key.name()]));
    }
    let source = model.setting(SOURCE)?;
    let input = lookup::value(model, source, &typed.into()).ok()?;
    Some(set_command(source, &input))
}

/// A command that could do harm is never suggested.
fn is_harmless_key(model: &'static Model, command: &Command) -> bool {
    let is_key = !matches!(command.kind(), "read" | "write");
    let is_risky = command.is_destructive() || command.concerns_password() || model.power_target(command).is_some();
    is_key && !is_risky
}
