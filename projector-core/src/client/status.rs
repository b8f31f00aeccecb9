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
        self.into_iter()
    }
}

/// The iterator of a [`Status`].
#[derive(Clone, Debug)]
pub struct StatusIter<'a>(core::slice::Iter<'a, (&'static str, Result<Value>)>);

impl<'a> Iterator for StatusIter<'a> {
    type Item = (&'static str, core::result::Result<&'a Value, &'a Error>);

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(|(name, value)| (*name, value.as_ref()))
    }
}

impl<'a> IntoIterator for &'a Status {
    type Item = <StatusIter<'a> as Iterator>::Item;
    type IntoIter = StatusIter<'a>;

    fn into_iter(self) -> StatusIter<'a> {
        StatusIter(self.0.iter())
    }
}
