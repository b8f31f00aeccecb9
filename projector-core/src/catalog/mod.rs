//! The tables of the built-in models, and of those read from files.

#[doc(hidden)]
pub mod for_generated_code;
pub mod lookup;
pub mod models;

use crate::{Error, ErrorKind, Model, Result};
use alloc::{format, string::String};
use projector_table::Parts;
use projector_table::names;
use projector_table::names::quoted;

include!(concat!(env!("OUT_DIR"), "/tables.rs"));

/// Every built-in model.
pub fn all() -> impl Iterator<Item = &'static Model> + Clone {
    BUILT_IN.iter().copied()
}

/// The models that a message may point to. Firmware has only its own model's table, and is told of no other.
pub(crate) fn for_comparison() -> impl Iterator<Item = &'static Model> {
    let models: &[&'static Model] = if cfg!(feature = "std") { BUILT_IN } else { &[] };
    models.iter().copied()
}

/// A built-in model by its id or its name, in any case: `4210x`, `Dell 4210X`, `S500wi`.
///
/// A model that is known to speak the protocol, but has no table, gets the one that [stands in](Model::stands_in) for
/// it. A warning in the log says so.
///
/// # Errors
/// `BadValue` if there is no such model.
pub fn find(name: &str) -> Result<&'static Model> {
    let (model, relative) = look_up(name)?;
    if let Some(relative) = relative {
        log::warn!("there is no table for the {relative}, so the model `{}` stands in for it", model.id());
    }
    Ok(model)
}

/// As [`find`] without its warning, for a name that was saved after its user had seen that.
///
/// # Errors
/// `BadValue` if there is no such model.
pub fn find_silently(name: &str) -> Result<&'static Model> {
    look_up(name).map(|(model, _)| model)
}

/// The model, and the one without a table for which it stands in, if the name is that one's.
fn look_up(name: &str) -> Result<(&'static Model, Option<&'static str>)> {
    let typed = names::squash(name);
    let means = |model: &Model, known: &str| {
        names::same(known, &typed) || typed.strip_prefix(&names::squash(model.maker())) == Some(&names::squash(known))
    };
    let by_id = all().find(|model| means(model, model.id()));
    let by_name = || {
        all().find(|model| model.parts().aliases.iter().chain([&model.parts().name]).any(|known| means(model, known)))
    };
    let stand_in = || {
        let (model, relative) = relatives().find(|(model, relative)| means(model, relative))?;
        Some((model, Some(relative)))
    };
    by_id.or_else(by_name).map(|model| (model, None)).or_else(stand_in).ok_or_else(|| {
        let known = all().map(Model::id).chain(relatives().map(|(_, relative)| relative));
        let hint = names::suggestion(name, known);
        Error::new(ErrorKind::BadValue, format!("there is no model {}: {hint}{}", quoted(name), advice()))
            .advising(crate::Advice::Diagnose)
    })
}

/// The models without a table, each after the one that stands in for it.
fn relatives() -> impl Iterator<Item = (&'static Model, &'static str)> + Clone {
    all().flat_map(|model| model.parts().stands_in_for.iter().map(move |relative| (model, &**relative)))
}

/// For someone who does not know what to give as the model: the ids, and what to try if none is right.
pub fn advice() -> String {
    let ids = |stands_in| names::list(all().filter(|model| model.stands_in() == stands_in).map(Model::id));
    format!("The models: {}. For another Dell, try {}", ids(false), ids(true))
}

/// A model straight from its YAML file, with the checks that the build makes.
///
/// The model lives until the program ends. Loading the same table again takes no more memory.
///
/// # Errors
/// `BadSpec` if the file cannot be read, or has mistakes.
#[cfg(feature = "spec-files")]
pub fn load(path: impl AsRef<std::path::Path>) -> Result<&'static Model> {
    let shown = path.as_ref().display().to_string();
    let unreadable = |cause| Error::new(ErrorKind::BadSpec, format!("cannot read {shown}: {cause}; check the path"));
    from_yaml(&shown, &projector_table::text::read(path.as_ref()).map_err(unreadable)?)
}

/// As [`load`], from the content of a file. Errors call it `shown`.
///
/// # Errors
/// `BadSpec` if it has mistakes.
#[cfg(feature = "spec-files")]
pub fn from_yaml(shown: &str, content: &[u8]) -> Result<&'static Model> {
    use projector_codegen::Severity;
    use std::sync::{Mutex, PoisonError};
    static LOADED: Mutex<Vec<&'static Model>> = Mutex::new(Vec::new());

    let spec = projector_codegen::load(shown, content, &all().collect::<Vec<_>>());
    let Some(model) = spec.model.as_ref() else {
        let message = format!("{shown} has mistakes\n\n{}", spec.render(Severity::Error));
        return Err(Error::new(ErrorKind::BadSpec, message));
    };
    let mut loaded = LOADED.lock().unwrap_or_else(PoisonError::into_inner);
    let known = all().chain(loaded.iter().copied()).find(|known| *known == model);
    Ok(known.unwrap_or_else(|| {
        let model: &Model = Box::leak(Box::new(model.clone()));
        loaded.push(model);
        model
    }))
}
