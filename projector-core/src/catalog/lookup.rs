//! Finding a model's commands and settings by what a user typed. Each error gives the nearest names.
//!
//! A front end uses these to refuse bad input before it opens a port.
//!
//! ```
//! use projector_core::{Value, lookup, models};
//!
//! let model = models::find("4210x")?;
//! let source = lookup::setting(model, "Source")?;
//! assert_eq!(lookup::value(model, source, &"HDMI".into())?, Value::Choice("hdmi"));
//! assert!(lookup::setting(model, "volme").unwrap_err().to_string().contains("did you mean volume?"));
//! # Ok::<(), projector_core::Error>(())
//! ```

use crate::{Command, Error, ErrorKind, Model, Result, Setting, Value, catalog};
use alloc::{format, vec::Vec};
use projector_table::names::quoted;
use projector_table::{Parts, names, vocabulary::SOURCE};

fn lacking(
    model: &Model,
    what: &str,
    name: &str,
    names_of: fn(&Model) -> Vec<&str>,
    has_it: fn(&Model, &str) -> bool,
) -> Error {
    let others = names::list(catalog::for_comparison().filter(|other| has_it(other, name)).map(Model::id));
    // No spelling check would lead from "input" to "source".
    let meant = if names::same(name, "input") { SOURCE } else { name };
    let hint = if others.is_empty() {
        names::suggestion(meant, names_of(model))
    } else {
        format!("only these models do: {others}. ")
    };
    let separator = if hint.is_empty() { ". " } else { ": " };
    let (model_name, name, own) = (model.name(), quoted(name), names::shortlist(meant, names_of(model)));
    let message = format!("the {model_name} has no {what} {name}{separator}{hint}Its {what}s: {own}");
    Error::new(ErrorKind::Unsupported, message)
}

/// A command by its name.
///
/// # Errors
/// `Unsupported` if the model lacks it.
pub fn command(model: &'static Model, name: &str) -> Result<&'static Command> {
    model.command(name).ok_or_else(|| {
        lacking(
            model,
            "command",
            name,
            |model| model.commands().iter().map(Command::name).collect(),
            |other, name| other.command(name).is_some(),
        )
    })
}

/// A setting by its name.
///
/// # Errors
/// `Unsupported` if the model lacks it.
pub fn setting(model: &'static Model, name: &str) -> Result<&'static Setting> {
    model.setting(name).ok_or_else(|| {
        lacking(
            model,
            "setting",
            name,
            |model| model.settings().iter().map(Setting::name).collect(),
            |other, name| other.setting(name).is_some(),
        )
    })
}

/// The command that reads a setting.
///
/// # Errors
/// `Unsupported` if the model cannot report it.
pub fn reader(model: &'static Model, setting: &Setting) -> Result<&'static Command> {
    row(model, setting.parts().read).ok_or_else(|| {
        let readable = model.settings().iter().filter(|other| other.is_readable()).map(Setting::name);
        let readable = names::shortlist(setting.name(), readable);
        let message = format!("the {} cannot report {}; it can report: {readable}", model.name(), setting.name());
        Error::new(ErrorKind::Unsupported, message)
    })
}

/// A value in its plain form, if the setting can be told to have it.
///
/// # Errors
/// `Unsupported` if the setting cannot be set, and `BadValue` if it does not take the value.
pub fn value(model: &Model, setting: &'static Setting, value: &Value) -> Result<Value> {
    crate::protocol::value::check_settable(model, setting, value)
}

/// The command with this code, if it cannot be undone or concerns the password. A code that the model's table lacks
/// is looked up in the others, since the firmware may have it all the same.
pub fn irreversible_command(model: &'static Model, code: u8) -> Option<&'static Command> {
    let is_irreversible = |row: &&Command| row.is_destructive() || row.concerns_password();
    match model.command_by_code(code) {
        Some(own) => Some(own).filter(is_irreversible),
        None => catalog::for_comparison().filter_map(|other| other.command_by_code(code)).find(is_irreversible),
    }
}

/// The command at an index that a setting or a choice holds.
pub(crate) fn row(model: &'static Model, index: Option<usize>) -> Option<&'static Command> {
    model.commands().get(index?)
}
