//! Checked models to source code and pages.

#[cfg(feature = "python")]
mod class_types;
#[cfg(feature = "regenerate")]
mod classes;
#[cfg(feature = "rust")]
mod data;
#[cfg(feature = "regenerate")]
mod pages;
#[cfg(any(feature = "rust", feature = "regenerate"))]
mod prose;
mod python;
#[cfg(feature = "python")]
mod python_module;
#[cfg(feature = "regenerate")]
mod stubs;
#[cfg(feature = "rust")]
mod typed;

#[cfg(feature = "rust")]
mod files;

#[cfg(feature = "rust")]
pub use files::{Table, file_name, module, modules, tables};

pub use python::{class_name, describe_everywhere};
#[cfg(feature = "python")]
pub use python_module::{PYTHON_MODULE_NOTICE, python_module};

/// Every generated file that is committed, by its path from the workspace root.
#[cfg(feature = "regenerate")]
pub fn committed_files(
    models: &[projector_table::Model],
    recordings: &[crate::evidence::Recording],
) -> Vec<(String, String)> {
    let schema = schemars::generate::SchemaSettings::draft07().into_generator();
    let schema = schema.into_root_schema_for::<crate::schema::SpecFile>();
    let mut files = pages::all(models, recordings);
    files.push(("docs/spec.schema.json".into(), format!("{:#}\n", schema.as_value())));
    files.extend(stubs::all(models));
    files.extend(classes::all(models));
    files
}
