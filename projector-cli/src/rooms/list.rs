//! `projector rooms`: lists the projectors and the scenes.

use super::{Scene, open};
use crate::args::GlobalArgs;
use crate::error::CliResult;
use crate::output::{print, print_json, print_stderr, row, table_with_headings};
use crate::target::TargetProjector;
use projector_codegen::text::tidy;
use serde_json::{Value as Json, json};

pub fn list(global: &GlobalArgs) -> CliResult {
    let rooms = open(global.config.as_deref())?;
    let scenes = rooms.scenes.clone();
    let projectors = rooms.select(global.name.as_deref())?;
    let models: Vec<_> = projectors.iter().map(|room| room.model).collect();
    for warning in scenes.warnings(&models) {
        print_stderr(format_args!("warning: {warning}"));
    }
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
