//! Python's types: the package's stubs for the built-in models, and a module for a user's own spec.

mod class_types;
mod classes;
mod naming;
mod own_spec_module;
mod stubs;

pub use naming::{class_name, describe_everywhere};
pub use own_spec_module::{PYTHON_MODULE_NOTICE, python_module};

/// The package's generated stubs, by their paths from the workspace root.
pub fn stubs(models: &[projector_table::Model]) -> Vec<(String, String)> {
    [stubs::all(models), classes::all(models)].concat()
}
