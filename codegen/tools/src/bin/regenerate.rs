//! `cargo regenerate`: writes the reference pages, the Python stubs and the schema. With `--check`, only compares.

use projector_codegen::{Severity, json_schema, load_all};
use projector_tools::{evidence, pages, python};
use std::{error::Error, fs, path::Path, process::ExitCode};

/// Every file in it is generated, so one that is no longer wanted is stale too.
const PAGES: &str = "docs/models";

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let check = match std::env::args().nth(1).as_deref() {
        None => false,
        Some("--check") => true,
        Some(_) => return Err("usage: cargo regenerate [--check]".into()),
    };
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let mut models = Vec::new();
    for spec in load_all(projector_spec::FILES) {
        match spec.model {
            Some(model) => models.push(model),
            None => eprintln!("{}\n", spec.render(Severity::Error)),
        }
    }
    if models.len() < projector_spec::FILES.len() {
        return Ok(ExitCode::FAILURE);
    }
    let recordings = evidence::committed_recordings(&root.join("spec"), &models.iter().collect::<Vec<_>>())?;
    let mut wanted = pages::all(&models, &recordings);
    wanted.push(("docs/spec.schema.json".into(), format!("{:#}\n", json_schema().as_value())));
    wanted.extend(python::stubs(&models));
    let present = fs::read_dir(root.join(PAGES)).into_iter().flatten().flatten();
    let present = present.map(|entry| format!("{PAGES}/{}", entry.file_name().to_string_lossy()));
    let mut changes: Vec<_> =
        present.filter(|path| wanted.iter().all(|(kept, _)| kept != path)).map(|path| (path, None)).collect();
    let differs = |(path, text): &(String, String)| fs::read_to_string(root.join(path)).ok().as_ref() != Some(text);
    changes.extend(wanted.into_iter().filter(differs).map(|(path, text)| (path, Some(text))));
    for (path, text) in &changes {
        let file = root.join(path);
        match text {
            _ if check => eprintln!("{path} is stale; run `cargo regenerate`"),
            Some(text) => {
                fs::create_dir_all(file.parent().unwrap_or(&root))?;
                fs::write(file, text)?;
                println!("wrote {path}");
            }
            None => {
                fs::remove_file(file)?;
                println!("removed {path}");
            }
        }
    }
    Ok(if check && !changes.is_empty() { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}
