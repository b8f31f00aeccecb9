//! What a client has learnt of its projector from the traffic so far.

use crate::{Command, Error, Kind, Model, Setting, Value, value};
use projector_table::vocabulary::{POWER, STANDBY};
use projector_table::{Action, Parts, Role};
use std::collections::BTreeMap;

/// News for whoever keeps the projector's state.
#[derive(Clone, Debug)]
pub(crate) enum Fact {
    /// The setting was read, or set.
    Value(&'static Setting, Value),
    /// The setting may have changed, and it takes a read to tell.
    Stale(&'static Setting),
    /// The setting no longer has the value that was remembered.
    Forgotten(&'static Setting),
    /// Whether a power-on has gone out that the unit has not confirmed.
    Starting(bool),
    /// A caller wants this power state.
    Wanted(&'static str),
    Unreachable(Error),
}

type Listener = Box<dyn FnMut(Fact) + Send>;

pub(crate) struct Knowledge {
    model: &'static Model,
    values: BTreeMap<&'static str, Value>,
    listener: Option<Listener>,
}

impl Knowledge {
    pub fn new(model: &'static Model) -> Self {
        Self { model, values: BTreeMap::new(), listener: None }
    }

    pub fn listen(&mut self, listener: impl FnMut(Fact) + Send + 'static) {
        self.listener = Some(Box::new(listener));
    }

    pub fn tell(&mut self, fact: Fact) {
        if let Some(listener) = &mut self.listener {
            listener(fact);
        }
    }

    /// The last that was read, or else set.
    pub fn value(&self, setting: &Setting) -> Option<&Value> {
        self.values.get(setting.name())
    }

    /// A switch that cannot be read is assumed to be off until its key is pressed.
    pub fn presumed(&self, switch: &Setting) -> Value {
        self.value(switch).cloned().unwrap_or(Value::Switch(false))
    }

    pub fn learn(&mut self, setting: &'static Setting, value: Value) {
        self.values.insert(setting.name(), value.clone());
        if setting.name() == POWER && value == Value::Choice(STANDBY) {
            // A unit is assumed to wake unmuted and unblanked.
            let toggles = self.model.settings().iter().filter(|other| is_blind_toggle(other));
            toggles.for_each(|toggle| self.forget(toggle));
        }
        self.tell(Fact::Value(setting, value));
    }

    fn forget(&mut self, setting: &'static Setting) {
        if self.values.remove(setting.name()).is_some() {
            self.tell(Fact::Forgotten(setting));
        }
    }

    /// Takes in what an acknowledged command has done.
    pub fn command_ran(&mut self, command: &'static Command, carried: &[u8]) {
        if command.parts().role == Role::Does(Action::FactoryReset) {
            for setting in self.model.settings() {
                self.tell(Fact::Stale(setting));
            }
        }
        let Some(setting) = self.model.setting_of(command) else { return };
        match command.parts().role {
            _ if setting.name() == POWER && setting.is_readable() => self.tell(Fact::Stale(setting)),
            Role::Sets { choice, .. } => self.learn(setting, Value::of_choice(setting, &setting.choices()[choice])),
            Role::Writes(_) => self.learn(setting, value::from_bytes(setting, carried)),
            _ if is_blind_toggle(setting) => {
                self.learn(setting, Value::Switch(self.presumed(setting) != Value::Switch(true)));
            }
            _ if setting.is_readable() => self.tell(Fact::Stale(setting)),
            _ => self.forget(setting),
        }
    }
}

fn is_blind_toggle(setting: &Setting) -> bool {
    setting.kind() == Kind::Switch && setting.has_cycling_key() && !setting.is_readable()
}
