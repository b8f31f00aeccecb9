//! Typed Rust for a Dell projector that `projector-core` has no table for, from your own spec file.
//!
//! Call [`generate`] in your build script. It is all of this crate that is stable: the rest serves `projector-core`
//! and the `projector` command.

mod check;
#[doc(hidden)]
pub mod emit;
mod finding;
#[cfg(feature = "rust")]
mod generate;
#[cfg(feature = "import")]
#[doc(hidden)]
pub mod import;
mod schema;
#[doc(hidden)]
pub mod text;
mod yaml;

use check::Parsed;
use finding::Report;
#[doc(hidden)]
pub use finding::{Finding, Severity, Spec};
#[cfg(feature = "rust")]
pub use generate::{Error, generate};
use projector_table::{Model, names};
use std::collections::BTreeMap;

/// Loads and checks one file, and compares it with the `siblings` that have another id. It may extend one of them.
#[doc(hidden)]
pub fn load(path: &str, bytes: &[u8], siblings: &[&Model]) -> Spec {
    let (mut report, mut model) = Parsed::read(path, bytes).build(siblings);
    if let Some(model) = model.as_mut().filter(|_| !report.has_errors()) {
        check::siblings::compare(&mut report, model, siblings);
        check::siblings::borrow_groups(model, siblings);
    }
    report.finish(model)
}

/// Loads the files that are built in together: each is compared with the rest, and no two may share an id.
#[doc(hidden)]
pub fn load_all(files: &[(&str, &[u8])]) -> Vec<Spec> {
    let (reports, models): (Vec<_>, Vec<_>) = build_bases_first(files).into_iter().unzip();
    let sound: Vec<_> = (0..files.len())
        .filter_map(|at| Some((files[at].0, models[at].as_ref().filter(|_| !reports[at].has_errors())?)))
        .collect();
    let siblings: Vec<_> = sound.iter().map(|(_, model)| *model).collect();
    let finish = |(mut report, model): (Report, &Option<Model>)| {
        if let Some(model) = model.as_ref().filter(|_| !report.has_errors()) {
            check::siblings::distinct_ids(&mut report, model, &sound);
            check::siblings::compare(&mut report, model, &siblings);
            check::common::check(&mut report, model, &siblings);
        }
        let mut model = model.clone();
        model.iter_mut().for_each(|model| check::siblings::borrow_groups(model, &siblings));
        report.finish(model)
    };
    reports.into_iter().zip(&models).map(finish).collect()
}

/// The results are in the order of the files.
fn build_bases_first(files: &[(&str, &[u8])]) -> Vec<(Report, Option<Model>)> {
    let mut waiting: Vec<_> = files.iter().map(|(path, bytes)| Parsed::read(path, bytes)).enumerate().collect();
    let mut built = BTreeMap::<usize, (Report, Option<Model>)>::new();
    while !waiting.is_empty() {
        let sound = built.values().filter(|(report, _)| !report.has_errors());
        let bases: Vec<_> = sound.filter_map(|(_, model)| model.as_ref()).collect();
        let is_built = |id: &str| bases.iter().any(|base| names::same(base.id(), id));
        // If none is ready, the first reports that its base is lacking.
        let ready = waiting.iter().position(|(_, file)| file.base_id().is_none_or(is_built)).unwrap_or(0);
        let (at, file) = waiting.remove(ready);
        let result = file.build(&bases);
        built.insert(at, result);
    }
    built.into_values().collect()
}
