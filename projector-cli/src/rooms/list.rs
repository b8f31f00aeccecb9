//! `projector rooms`: lists the projectors and the scenes.

use super::target::TargetProjector;
use super::{Scene, Scenes, open};
use crate::args::GlobalArgs;
use crate::error::{CliError, CliResult};
use crate::support::output::{print, print_json, row, table_with_headings};
use projector_table::text::tidy;
use serde_json::{Value as Json, json};

/// A mistake in a scene fails the command, after the listing.
pub fn list(global: &GlobalArgs) -> CliResult {
    let rooms = open(global.config.as_deref())?;
    let scenes = rooms.scenes.clone();
    let models: Vec<_> = rooms.projectors.iter().map(|room| room.model).collect();
    let printed = print_listing(global, &rooms.select(global.name.as_deref())?, &scenes);
    let mistakes = scenes.mistakes(&models);
    if mistakes.is_empty() { printed } else { Err(CliError::usage_lines(&mistakes)) }
}

fn print_listing(global: &GlobalArgs, projectors: &[TargetProjector], scenes: &Scenes) -> CliResult {
    if global.json {
        let scene_names: Vec<_> = scenes.names().collect();
        let entry =
            |room: &TargetProjector| json!({ "port": room.port, "model": room.model.id(), "scenes": scene_names });
        return print_json(projectors.iter().map(|room| (room.label(), entry(room))).collect::<Json>());
    }
    let rows = projectors.iter().map(|room| row![room.label(), room.model.id(), tidy(&room.port)]);
    print(table_with_headings(["name", "model", "port"], rows))?;
    if !scenes.all().is_empty() {
        print(format_args!("\n{}", table_with_headings(["scene", "settings"], scenes.all().iter().map(scene_row))))?;
    }
    Ok(())
}

fn scene_row(scene: &Scene) -> Vec<String> {
    let pairs: Vec<_> = scene.settings.iter().map(|entry| format!("{}={}", entry.setting, entry.value)).collect();
    row![scene.name, tidy(&pairs.join(" "))]
}
