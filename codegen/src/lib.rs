//! Typed Rust for a Dell projector that `projector-core` has no table for, from your own spec file.
//!
//! Call [`generate`] in your build script. The other items are its steps: [`load`] reads and checks a spec, and
//! [`emit`] writes its Rust. `projector-core` and `projector-tools` build on them, and they may change in any release.

pub mod check;
#[cfg(feature = "rust")]
pub mod emit;
mod finding;
#[cfg(feature = "rust")]
mod generate;
pub mod meaning;
pub mod prose;
mod schema;
mod yaml;

use check::Parsed;
use finding::Report;
pub use finding::{Finding, Severity, Spec};
#[cfg(feature = "rust")]
pub use generate::{Error, generate};
use projector_table::{Model, names};
#[cfg(feature = "json-schema")]
pub use schema::json_schema;
use std::collections::BTreeMap;

/// Loads and checks one file, and compares it with the `siblings` that have another id. It may extend one of them.
pub fn load(path: &str, bytes: &[u8], siblings: &[&Model]) -> Spec {
    let (mut report, mut model) = Parsed::read(path, bytes).build(siblings);
    if let Some(model) = model.as_mut().filter(|_| !report.has_errors()) {
        check::siblings::compare(&mut report, model, siblings);
        check::siblings::borrow_groups(model, siblings);
    }
    report.finish(model)
}

/// Loads the files that are built in together: each is compared with the rest, and no two may share an id.
pub fn load_all(files: &[(&str, &[u8])]) -> Vec<Spec> {
    let (mut reports, models): (Vec<_>, Vec<_>) = build_bases_first(files).into_iter().unzip();
    let siblings: Vec<_> = models.iter().flatten().collect();
    // Without one model's word the others could seem wrong too.
    if siblings.len() == files.len() && !reports.iter().any(Report::has_errors) {
        let named: Vec<_> = files.iter().map(|(path, _)| *path).zip(siblings.iter().copied()).collect();
        for (report, model) in reports.iter_mut().zip(&siblings) {
            check::siblings::distinct_ids(report, model, &named);
            check::stand_in::check_stand_in_names(report, model, &named);
            check::siblings::compare(report, model, &siblings);
        }
        check::stand_in::check(&mut reports, &siblings);
    }
    let finish = |(report, model): (Report, &Option<Model>)| {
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
        let has_failed = |id: &str| {
            let mut failed = built.values().filter(|(report, model)| report.has_errors() || model.is_none());
            failed.any(|(report, _)| report.is_of_model(id))
        };
        let ready = waiting.iter().position(|(_, file)| file.base_id().is_none_or(|id| is_built(id) || has_failed(id)));
        // If none is ready, the first reports that its base is lacking.
        let (at, file) = waiting.remove(ready.unwrap_or(0));
        let is_blocked = file.base_id().is_some_and(|id| !is_built(id) && has_failed(id));
        let result = if is_blocked { file.skip() } else { file.build(&bases) };
        built.insert(at, result);
    }
    built.into_values().collect()
}
