//! What the generator and `projector-core` have in common: the description of a model, the frame layout and
//! the rules for names. Use it through `projector-core`, which re-exports the stable part.
#![no_std]

extern crate alloc;

mod command;
pub mod frame;
mod model;
pub mod names;
mod setting;

pub use command::{Action, Command, Erratum, PASSWORD_LEN, Role};
pub use model::{Model, Quirks};
pub use setting::{Choice, Kind, Setting};

/// Borrowed in a generated model, owned in one read from a file.
pub type Text = alloc::borrow::Cow<'static, str>;
/// Borrowed in a generated model, owned in one read from a file.
pub type List<T> = alloc::borrow::Cow<'static, [T]>;

/// Setting and value names that mean the same on every model, and that code gives a meaning to.
#[allow(missing_docs)]
pub mod vocabulary {
    pub const POWER: &str = "power";
    pub const SOURCE: &str = "source";
    pub const MUTE: &str = "mute";
    pub const HIDE: &str = "hide";
    pub const LAMP_HOURS: &str = "lamp-hours";
    pub const FIRMWARE: &str = "firmware";
    pub const TEMPERATURE_ALERT: &str = "temperature-alert";

    pub const ON: &str = "on";
    pub const OFF: &str = "off";
    pub const STANDBY: &str = "standby";
    pub const WARMING_UP: &str = "warming-up";
    pub const COOLING: &str = "cooling";
    pub const POWER_SAVING: &str = "power-saving";
    pub const POWER_STATES: [&str; 5] = [STANDBY, WARMING_UP, ON, COOLING, POWER_SAVING];
}
