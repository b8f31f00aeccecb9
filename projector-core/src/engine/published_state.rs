//! What an owner knows, as its users see it.

use crate::{Error, Model, PowerState, Value};
use alloc::vec::Vec;
use core::fmt;
use projector_table::names;
use projector_table::vocabulary::POWER;

/// What is known of a projector at one moment.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct State {
    pub(crate) model: OfModel,
    pub(crate) reachable: Option<bool>,
    pub(crate) trouble: Option<Error>,
    pub(crate) values: Vec<(&'static str, Value)>,
    pub(crate) pending: Vec<(&'static str, Value)>,
    pub(crate) awaited: Vec<&'static str>,
}

/// A state's model, which is neither shown nor compared row by row.
#[derive(Clone, Copy, Default)]
pub(crate) struct OfModel(pub Option<&'static Model>);

impl fmt::Debug for OfModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.map(Model::id).fmt(f)
    }
}

impl PartialEq for OfModel {
    fn eq(&self, other: &Self) -> bool {
        self.0.map(Model::id) == other.0.map(Model::id)
    }
}

impl Eq for OfModel {}

/// News for an owner's subscribers.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notice {
    /// A setting has a new value, or none any more.
    #[non_exhaustive]
    Setting {
        /// Its name.
        name: &'static str,
        /// Its value.
        value: Option<Value>,
    },
    /// The projector answers, for the first time or again.
    Reachable,
    /// It does not, for this reason.
    Unreachable(Error),
    /// The requests that wait have changed. These are all of them.
    Pending(Vec<(&'static str, Value)>),
    /// A request for a setting has failed.
    #[non_exhaustive]
    Failed {
        /// The setting's name.
        setting: &'static str,
        /// Why.
        error: Error,
    },
    /// Another program, which [shares the port](crate::owner::Owner::start_shared), has asked to switch the power.
    #[non_exhaustive]
    PowerAsked {
        /// Whether it wants the lamp lit.
        is_on: bool,
    },
}

impl State {
    /// Whether the projector answers. Nothing until the first poll has ended.
    pub fn is_reachable(&self) -> Option<bool> {
        self.reachable
    }

    /// Why the projector is unreachable, if it is.
    pub fn trouble(&self) -> Option<&Error> {
        self.trouble.as_ref()
    }

    /// The power state, unless the projector is unreachable. A change that has been asked for shows at once.
    pub fn power(&self) -> Option<&'static str> {
        self.get(POWER)?.name()
    }

    /// As [`power`](Self::power), as an enum.
    pub fn power_state(&self) -> Option<PowerState> {
        PowerState::of(self.get(POWER)?)
    }

    /// The last value that was read, or for a setting that cannot be read, the last that was set.
    pub fn get(&self, setting: &str) -> Option<&Value> {
        self.values.iter().find(|(name, _)| names::same(name, setting)).map(|(_, value)| value)
    }

    /// Every setting that has a value, in the order of the model's table.
    pub fn values(&self) -> &[(&'static str, Value)] {
        &self.values
    }

    /// The values that are waiting for warm-up or cooling, whoever has asked for them.
    pub fn pending(&self) -> &[(&'static str, Value)] {
        &self.pending
    }

    /// Whether a read of this setting is on its way, because the owner or the projector has only just started.
    pub fn is_awaited(&self, setting: &str) -> bool {
        self.awaited.contains(&setting)
    }

    /// What has changed on the way from `earlier` to this.
    pub(crate) fn news_since(&self, earlier: &Self) -> Vec<Notice> {
        let mut events = Vec::new();
        if self.reachable.is_some() && self.reachable != earlier.reachable {
            events.push(self.trouble.clone().map_or(Notice::Reachable, Notice::Unreachable));
        }
        let gone = earlier.values.iter().filter(|(name, _)| self.values.iter().all(|(other, _)| other != name));
        events.extend(gone.map(|(name, _)| Notice::Setting { name, value: None }));
        let changed = self.values.iter().filter(|entry| !earlier.values.contains(entry));
        events.extend(changed.map(|(name, value)| Notice::Setting { name, value: Some(value.clone()) }));
        if self.pending != earlier.pending {
            events.push(Notice::Pending(self.pending.clone()));
        }
        events
    }
}
