//! [`Changes`] as Python and the command show them: each new value once, and whether the projector answers.

use crate::engine::Notice;
use crate::{Changes, Error, Model, Setting, Value};
use futures_core::Stream;
use std::collections::HashMap;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

/// One line of a watch.
#[derive(Clone, Debug)]
pub enum Change {
    /// A readable setting has a value for the first time, or another than before.
    Value(&'static Setting, Value),
    /// The projector has stopped answering.
    Unreachable(Error),
    /// It answers again.
    Reachable,
}

/// From [`AsyncProjector::watch_values`](crate::AsyncProjector::watch_values).
#[derive(Debug)]
pub struct ValueWatch {
    changes: Changes,
    model: &'static Model,
    given: HashMap<&'static str, Value>,
    is_unreachable: bool,
}

impl ValueWatch {
    pub(crate) fn new(changes: Changes, model: &'static Model) -> Self {
        Self { changes, model, given: HashMap::new(), is_unreachable: false }
    }

    /// The next change, or nothing once the client is closed.
    pub fn poll_next(&mut self, context: &mut Context<'_>) -> Poll<Option<Change>> {
        while let Some(notice) = ready!(Pin::new(&mut self.changes).poll_next(context)) {
            match notice {
                Notice::Unreachable(error) => {
                    self.is_unreachable = true;
                    return Poll::Ready(Some(Change::Unreachable(error)));
                }
                Notice::Reachable if self.is_unreachable => {
                    self.is_unreachable = false;
                    return Poll::Ready(Some(Change::Reachable));
                }
                Notice::Setting { name, value: Some(value) } if self.given.get(name) != Some(&value) => {
                    if let Some(setting) = self.model.setting(name).filter(|setting| setting.is_readable()) {
                        self.given.insert(name, value.clone());
                        return Poll::Ready(Some(Change::Value(setting, value)));
                    }
                }
                _ => {}
            }
        }
        Poll::Ready(None)
    }
}
