//! Builds the plan for `apply` from a scene, `SETTING=VALUE` arguments and saved status files.

use super::parse_args::{self, InputCache, note_if_relative};
use crate::args::{ApplyArgs, GlobalArgs};
use crate::error::{CliError, CliResult};
use crate::rooms::target::TargetProjector;
use projector_core::Plan;
use projector_table::names;
use projector_table::text;
use serde::Deserialize;
use serde_json::{Map, Value as Json};
use std::collections::hash_map::Entry;
use std::fmt::Display;
use std::path::Path;

const HOW_TO_SAVE: &str = "save one with: projector --json status > FILE";

pub fn plan(
    global: &GlobalArgs,
    apply: &ApplyArgs,
    target: &TargetProjector,
    inputs: &mut InputCache,
) -> CliResult<Plan> {
    let mut plan = match &apply.scene {
        Some(name) => global.scenes(Some(target))?.find(name)?.plan(target.model)?,
        None => Plan::new(),
    };
    for word in &apply.settings {
        if let Some((setting, value)) = word.split_once('=')
            && !Path::new(word).is_file()
        {
            parse_args::setting(target.model, setting)?;
            note_if_relative(&text::tidy(setting), value);
            plan = plan.set(setting, value);
            continue;
        }
        let saved = match inputs.status_files.entry(word.clone()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(read_status_file(word)?),
        };
        plan = plan.and(plan_from_status(saved, word, target.name.as_deref(), "--name or --all")?);
    }
    if let Some(deadline) = apply.deadline {
        plan = plan.deadline(deadline);
    }
    if global.allows_partial(target) {
        plan = plan.allow_partial();
    }
    plan.check(target.model)?;
    Ok(if apply.dry_run { plan.dry_run() } else { plan })
}

/// The plan that restores a file written by `projector --json status`. `room_option` is how the caller's user
/// names a room.
pub fn saved_status(file: &Path, room: Option<&str>, room_option: &str) -> CliResult<Plan> {
    let file = file.to_string_lossy();
    plan_from_status(&read_status_file(&file)?, &file, room, room_option)
}

fn plan_from_status(saved: &Json, file: &str, room: Option<&str>, room_option: &str) -> CliResult<Plan> {
    let status = status_for_room(saved, room, room_option).map_err(|message| file_error(file, message))?;
    Plan::deserialize(status).map_err(|cause| file_error(file, cause))
}

fn file_error(file: &str, message: impl Display) -> CliError {
    let name = if file == "-" { "standard input".into() } else { text::tidy(file) };
    CliError::usage(format!("{name}: {message}"))
}

fn read_status_file(file: &str) -> CliResult<Json> {
    let bytes = if file == "-" { text::read_from(std::io::stdin()) } else { text::read(Path::new(file)) };
    let bytes = bytes.map_err(|cause| file_error(file, format!("{cause}; give a saved status, or SETTING=VALUE")))?;
    let text = text::decode(&bytes).map_err(|message| file_error(file, message))?;
    serde_json::from_str(&text)
        .map_err(|cause| file_error(file, format!("this is not a status in JSON ({cause}); {HOW_TO_SAVE}")))
}

/// Finds a room's status in a saved file. The file holds either one status or, if `--all` wrote it, one for each room.
fn status_for_room<'a>(
    saved: &'a Json,
    room: Option<&str>,
    room_option: &str,
) -> Result<&'a Map<String, Json>, String> {
    let object =
        saved.as_object().ok_or_else(|| format!("this is not an object from setting to value; {HOW_TO_SAVE}"))?;
    let has_all_rooms = !object.is_empty() && object.values().all(Json::is_object);
    if !has_all_rooms {
        return Ok(object);
    }
    let name = room.ok_or_else(|| format!("this holds a status for each room; give {room_option}"))?;
    match object.iter().find(|(room, _)| names::same(room, name)) {
        Some((_, Json::Object(status))) if !status.contains_key("error") => Ok(status),
        _ => Err(format!("it has no status for {name:?}; save it again")),
    }
}
