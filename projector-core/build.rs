//! Checks every spec file and generates the `models` module.

use projector_codegen::{Severity, emit, load_all};
use std::{env, error::Error, fs, path::Path, process::ExitCode};

fn main() -> Result<ExitCode, Box<dyn Error>> {
    // The specs arrive through a build dependency, which cargo watches by itself.
    println!("cargo::rerun-if-changed=build.rs");
    let mut models = Vec::new();
    for spec in load_all(projector_spec::FILES) {
        for line in spec.render(Severity::Warning).lines() {
            println!("cargo::warning={line}");
        }
        match spec.model {
            Some(model) => models.push(model),
            None => spec.render(Severity::Error).lines().for_each(|line| eprintln!("{line}")),
        }
    }
    if models.len() < projector_spec::FILES.len() {
        return Ok(ExitCode::FAILURE);
    }
    let out = env::var("OUT_DIR")?;
    fs::write(Path::new(&out).join("tables.rs"), emit::tables(&models))?;
    fs::write(Path::new(&out).join("modules.rs"), emit::modules(&models))?;
    for model in &models {
        fs::write(Path::new(&out).join(emit::file_name(model.id())), emit::module(model, emit::Table::BuiltIn)?)?;
    }
    Ok(ExitCode::SUCCESS)
}
