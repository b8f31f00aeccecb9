//! `rooms`.

use super::{Scene, open};
use crate::args::GlobalArgs;
use crate::error::CliResult;
use crate::output::{headings, print, print_json, print_stderr, row, table};
use crate::target::Target;
use projector_codegen::text::tidy;
use serde_json::{Value as Json, json};

pub fn list(global: &GlobalArgs) -> CliResult {
    let rooms = open(global.config.as_deref())?;
    let scenes = rooms.scenes.clone();
    let projectors = rooms.select(global.name.as_deref())?;
    let models: Vec<_> = projectors.iter().map(|room| room.model).collect();
    scenes
        .all()
        .iter()
        .flat_map(|scene| scene.warnings(&models))
        .for_each(|text| print_stderr(format_args!("warning: {text}")));
    if global.json {
        let names: Vec<_> = scenes.all().iter().map(|scene| &scene.name).collect();
        let entry = |room: &Target| json!({ "port": room.port, "model": room.model.id(), "scenes": names });
        return print_json(projectors.iter().map(|room| (room.label(), entry(room))).collect::<Json>());
    }
    let lines = projectors.iter().map(|room| row![room.label(), room.model.id(), tidy(&room.port)]);
    print(table([headings(["name", "model", "port"])].into_iter().chain(lines)))?;
    if scenes.all().is_empty() {
        return Ok(());
    }
    print(format_args!(
        "\n{}",
        table([headings(["scene", "settings"])].into_iter().chain(scenes.all().iter().map(line)))
    ))
}

fn line(scene: &Scene) -> Vec<String> {
    let wishes: Vec<_> = scene.settings.iter().map(|wish| format!("{}={}", wish.setting, wish.value)).collect();
    row![scene.name, tidy(&wishes.join(" "))]
}
