//! Lists the YAML files, so that a new model needs no other edit.

use std::{env, error::Error, fs, path::Path};

fn main() -> Result<(), Box<dyn Error>> {
    // Only watching the folder notices a file that is added or deleted.
    println!("cargo::rerun-if-changed=.");
    let mut entries = Vec::new();
    for entry in fs::read_dir(".")? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        if !name.starts_with('.') && (name.ends_with(".yaml") || name.ends_with(".yml")) {
            let (shown, file) = (format!("spec/{name}"), format!("/{name}"));
            entries.push(format!("({shown:?}, include_bytes!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {file:?})))"));
        }
    }
    entries.sort();
    fs::write(Path::new(&env::var("OUT_DIR")?).join("files.rs"), format!("&[{}]", entries.join(",\n")))?;
    Ok(())
}
