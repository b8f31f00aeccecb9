//! `projector models`, `commands` and `settings`: listings of the models' tables, which need no projector.

use super::frame_format::FrameFormat;
use crate::args::GlobalArgs;
use crate::error::CliResult;
use crate::support::output::{print, print_json, row, table, table_with_headings};
use projector_core::{Command, Kind, Model, Setting};
use serde_json::{Value as Json, json};

pub fn models(global: &GlobalArgs) -> CliResult {
    let all = projector_core::models::all();
    if global.json {
        let entry = |model: &Model| {
            json!({
                "id": model.id(), "name": model.name(), "maker": model.maker(),
                "commands": model.commands().len(), "settings": model.settings().len(),
                "assumed": model.assumed_commands(),
            })
        };
        return print_json(all.map(entry).collect::<Json>());
    }
    let line = |model: &Model| {
        row![model.id(), model.title(), model.commands().len(), model.settings().len(), model.assumed_commands()]
    };
    print(table_with_headings(["id", "name", "commands", "settings", "assumed commands"], all.map(line)))
}

/// Adds `min`, `max` and `step`, or `choices`, and the unit.
fn add_values(entry: &mut Json, setting: &Setting) {
    match setting.kind() {
        Kind::Number => {
            entry["min"] = setting.range().map(|range| *range.start()).into();
            entry["max"] = setting.range().map(|range| *range.end()).into();
            entry["step"] = setting.step().into();
        }
        Kind::Choice | Kind::Switch => {
            entry["choices"] = setting.choices().iter().map(|choice| (choice.name(), choice.byte())).collect();
        }
        _ => {}
    }
    if let Some(unit) = setting.unit() {
        entry["unit"] = unit.into();
    }
}

fn command_json(global: &GlobalArgs, model: &Model, command: &Command, format: Option<FrameFormat>) -> Json {
    let mut entry = json!({
        "name": command.name(), "code": command.code(), "kind": command.kind(), "label": command.label(),
        "setting": model.setting_of(command).map(Setting::name), "destructive": command.is_destructive(),
        "assumed": command.is_assumed(),
    });
    if let Some(setting) = model.written_by(command) {
        add_values(&mut entry, setting);
    }
    if let Some(format) = format {
        let samples = model.samples(command, global.crc.unwrap_or_default()).into_iter();
        entry["frames"] =
            samples.map(|(value, frame)| json!({ "value": value, "frame": format.render(&frame) })).collect();
    }
    entry
}

fn assumed_suffix(command: &Command) -> &'static str {
    if command.is_assumed() { " (assumed)" } else { "" }
}

pub fn commands(global: &GlobalArgs, format: Option<FrameFormat>) -> CliResult {
    let model = global.model()?;
    let commands = model.commands().iter();
    if global.json {
        return print_json(commands.map(|command| command_json(global, model, command, format)).collect::<Json>());
    }
    let mut rows = Vec::new();
    let Some(format) = format else {
        for command in commands {
            let kind = format!("{}{}", command.kind(), assumed_suffix(command));
            rows.push(row![command.name(), format!("{:#04x}", command.code()), kind, model.effect_text(command)]);
        }
        return print(table_with_headings(["command", "code", "kind", "values"], rows));
    };
    for command in commands {
        for (value, frame) in model.samples(command, global.crc.unwrap_or_default()) {
            let name = [command.name(), &value.unwrap_or_default()].join(" ");
            rows.push(row![format!("{}{}", name.trim_end(), assumed_suffix(command)), format.render(&frame)]);
        }
    }
    print(table(rows))
}

pub fn settings(global: &GlobalArgs) -> CliResult {
    let settings = global.model()?.settings().iter();
    if global.json {
        let entry = |setting: &Setting| {
            let mut entry = json!({
                "name": setting.name(), "kind": setting.kind().name(), "description": setting.description(),
                "readable": setting.is_readable(), "writable": setting.is_writable(),
            });
            add_values(&mut entry, setting);
            if !setting.choices().is_empty() {
                entry["settable"] = setting.settable().map(|choice| choice.name()).collect();
            }
            entry
        };
        return print_json(settings.map(entry).collect::<Json>());
    }
    let rows = settings.map(|setting| row![setting.name(), setting.access_text(), setting.settable_text()]);
    print(table_with_headings(["setting", "access", "values"], rows))
}
