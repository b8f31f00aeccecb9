//! What the generator and `projector-core` have in common: the description of a model, the frame layout and
//! the rules for names. Use it through `projector-core`, which re-exports the stable part.
#![cfg_attr(not(feature = "text"), no_std)]

extern crate alloc;

mod command;
pub mod frame;
mod model;
pub mod names;
pub mod number;
mod parts;
mod setting;
#[cfg(feature = "text")]
pub mod text;
pub mod vocabulary;

pub use command::{Action, Command, CommandParts, Erratum, ErratumParts, PASSWORD_LEN, Role};
pub use model::{Model, ModelParts, Quirk};
pub use parts::{List, Parts, Text};
pub use setting::{Choice, ChoiceParts, Group, Kind, Prefix, Setting, SettingParts};
