//! Every setting in one go.

use crate::{Error, Result, Value};
use alloc::vec::Vec;
use projector_table::names;

/// Every readable setting, in the order of the model's table but with the power first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Status(pub(crate) Vec<(&'static str, Result<Value>)>);

impl Status {
    /// The value of a setting, if it was read.
    pub fn get(&self, setting: &str) -> Option<&Value> {
        self.iter().find(|(name, _)| names::same(name, setting))?.1.ok()
    }

    /// Each setting with its value, or with the reason why it is unavailable.
    pub fn iter(&self) -> impl Iterator<Item = (&'static str, core::result::Result<&Value, &Error>)> {
        self.0.iter().map(|(name, value)| (*name, value.as_ref()))
    }
}
