//! `projector spec python`: writes a Python module with typed classes for a spec.

use crate::error::{CliError, CliResult, EXIT_REFUSED};
use crate::support::files;
use crate::support::output::{print, print_stderr};
use projector_codegen::Severity;
use projector_core::models;
use projector_table::text;
use projector_tools::python;
use std::path::Path;

pub fn python(file: &Path, output: Option<&Path>) -> CliResult {
    let (bytes, built_in) = (files::read(file)?, models::all().collect::<Vec<_>>());
    let spec = projector_codegen::load(&file.display().to_string(), &bytes, &built_in);
    let (Some(model), Ok(yaml)) = (&spec.model, text::decode(&bytes)) else {
        print_stderr(spec.render(Severity::Error).trim_end());
        return Err(CliError::new(EXIT_REFUSED, "the spec has a mistake, so no module was written"));
    };
    let module = python::python_module(model, &yaml, &built_in);
    let Some(path) = output.filter(|path| *path != Path::new("-")) else { return print(module.trim_end()) };
    // An earlier module is replaced, so that the command can be repeated after each edit of the spec.
    if std::fs::read(path).is_ok_and(|old| old.starts_with(python::PYTHON_MODULE_NOTICE.as_bytes())) {
        return files::replace(path, &module)
            .map_err(|cause| CliError::usage(format!("cannot write {}: {cause}; check the path", path.display())));
    }
    files::require_new(path)?;
    files::create(path, &module)
}
