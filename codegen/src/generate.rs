//! The step that a build script takes for a spec of its own.

use crate::{Severity, emit, load, load_all};
use projector_table::text;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::{env, fmt, fs};

/// Why no code was generated. It shows each mistake against its line of the spec, also through `unwrap`.
pub struct Error(String);

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{}\n", self.0)
    }
}

impl std::error::Error for Error {}

/// Checks a spec file, every CRC included, and writes its typed module for `projector_core::include_model!`.
///
/// The path is from your package's folder, and the spec may extend a built-in model. Warnings go to cargo, which runs
/// the build script again when the file changes.
///
/// ```no_run
/// // In build.rs. The program then has: mod x100 { projector_core::include_model!("x100"); }
/// projector_codegen::generate("x100.yaml").unwrap();
/// ```
pub fn generate(spec: impl AsRef<Path>) -> Result<(), Error> {
    let (path, shown) = (spec.as_ref(), text::tidy(&spec.as_ref().display().to_string()));
    let out = env::var_os("OUT_DIR").ok_or_else(|| Error("OUT_DIR is not set; call this from build.rs".into()))?;
    println!("cargo::rerun-if-changed={}", path.display());
    let unreadable = |cause| Error(format!("cannot read {shown}: {cause}; give its path from your package's folder"));
    let content = text::read(path).map_err(unreadable)?;
    let built_in: Vec<_> = load_all(projector_spec::FILES).into_iter().filter_map(|spec| spec.model).collect();
    let spec = load(&shown, &content, &built_in.iter().collect::<Vec<_>>());
    for line in spec.render(Severity::Warning).lines() {
        println!("cargo::warning={line}");
    }
    let model = spec.model.as_ref().ok_or_else(|| Error(spec.render(Severity::Error)))?;
    let code = emit::module(model, emit::Table::Own).map_err(|cause| Error(format!("{shown}: {cause}")))?;
    // It can be included by its id or by its file's name.
    for name in [Some(model.id()), path.file_stem().and_then(|stem| stem.to_str())].into_iter().flatten() {
        claim(name, path, out.as_ref())?;
        let file = Path::new(&out).join(emit::file_name(name));
        fs::write(&file, &code).map_err(|cause| Error(format!("cannot write {}: {cause}", file.display())))?;
    }
    Ok(())
}

/// Keeps a name for one spec. The first claim of a run clears away what an earlier run wrote.
fn claim(name: &str, spec: &Path, out: &Path) -> Result<(), Error> {
    static CLAIMED: Mutex<BTreeMap<String, PathBuf>> = Mutex::new(BTreeMap::new());
    let mut claimed = CLAIMED.lock().unwrap_or_else(PoisonError::into_inner);
    if claimed.is_empty() {
        let earlier = fs::read_dir(out).into_iter().flatten().flatten();
        for file in earlier.filter(|file| file.file_name().to_string_lossy().starts_with("projector-model-")) {
            let _ = fs::remove_file(file.path());
        }
    }
    let first = claimed.entry(name.to_lowercase()).or_insert_with(|| spec.into());
    if first == spec {
        return Ok(());
    }
    let [first, second] = [first, spec].map(|path| text::tidy(&path.display().to_string()));
    Err(Error(format!("{first} and {second} are both called {name:?}; give each its own id and file name")))
}
