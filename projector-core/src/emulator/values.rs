//! The values of the emulated projector's settings, and how they depend on the input and on the preset.

use super::Fault;
use crate::plan::checked::is_picture_setting;
use crate::protocol::value;
use crate::{Group, Kind, Model, Setting, Value};
use projector_table::Parts;
use projector_table::vocabulary::{CUSTOM, SOURCE, VIDEO_MODE};
use std::collections::HashMap;
use std::ops::RangeInclusive;

/// Where a value is stored. The input and the preset are there only if the unit keeps a value for each.
#[derive(PartialEq, Eq, Hash)]
struct Slot {
    setting: &'static str,
    input: Option<&'static str>,
    preset: Option<&'static str>,
}

pub(super) struct Values {
    model: &'static Model,
    stored: HashMap<Slot, Value>,
}

fn initial_value(model: &Model, setting: &'static Setting) -> Value {
    let given = value::check(model, setting, &(*setting.parts().initial).into(), setting.choices().iter());
    given.unwrap_or_else(|_| match setting.settable().chain(setting.choices()).next() {
        Some(choice) => Value::of_choice(setting, choice),
        None if setting.kind() == Kind::Text => Value::Text("0".repeat(setting.parts().width)),
        None => Value::Number(setting.parts().min.into()),
    })
}

fn belongs_to_preset(setting: &Setting) -> bool {
    setting.group() == Group::Picture && setting.name() != VIDEO_MODE
}

pub(super) fn middle(setting: &Setting) -> i64 {
    setting.parts().min.midpoint(setting.parts().max).into()
}

fn middle_quarter(setting: &Setting) -> RangeInclusive<i64> {
    let eighth = (i64::from(setting.parts().max) - i64::from(setting.parts().min)) / 8;
    middle(setting) - eighth..=middle(setting) + eighth
}

impl Slot {
    fn shared(setting: &'static Setting) -> Self {
        Self { setting: setting.name(), input: None, preset: None }
    }
}

impl Values {
    pub fn new(model: &'static Model) -> Self {
        let initial = |setting| (Slot::shared(setting), initial_value(model, setting));
        Self { model, stored: model.settings().iter().map(initial).collect() }
    }

    fn choice_of(&self, setting: &str, faults: &[Fault]) -> Option<&'static str> {
        let setting = self.model.setting(setting)?;
        let value = self.get(setting, faults);
        Some(setting.choices().iter().find(|choice| Some(choice.name()) == value.name())?.name())
    }

    fn slot(&self, setting: &'static Setting, faults: &[Fault]) -> Slot {
        let mut slot = Slot::shared(setting);
        if faults.contains(&Fault::ValuesPerInput) && setting.name() != SOURCE && is_picture_setting(setting) {
            slot.input = self.choice_of(SOURCE, faults);
        }
        if faults.contains(&Fault::ValuesPerPreset) && belongs_to_preset(setting) {
            slot.preset = self.choice_of(VIDEO_MODE, faults);
        }
        slot
    }

    pub fn get(&self, setting: &'static Setting, faults: &[Fault]) -> Value {
        let stored = self.stored.get(&self.slot(setting, faults)).or(self.stored.get(&Slot::shared(setting)));
        stored.cloned().unwrap_or_else(|| initial_value(self.model, setting))
    }

    fn store(&mut self, setting: &'static Setting, value: Value, faults: &[Fault]) {
        self.stored.insert(self.slot(setting, faults), value);
    }

    /// Changes a setting, and those that follow from it.
    pub fn set(&mut self, setting: &'static Setting, value: Value, faults: &[Fault]) {
        if faults.contains(&Fault::WriteSelectsCustom)
            && belongs_to_preset(setting)
            && let Some(preset) = self.model.setting(VIDEO_MODE)
            && let Some(custom) = preset.choices().iter().find(|choice| choice.name() == CUSTOM)
        {
            self.store(preset, Value::of_choice(preset, custom), faults);
        }
        let position = setting.choices().iter().position(|choice| Some(choice.name()) == value.name());
        let is_factory_preset = setting.name() == VIDEO_MODE && value.name() != Some(CUSTOM);
        self.store(setting, value, faults);
        if is_factory_preset && faults.contains(&Fault::PresetResets) {
            self.load_factory_preset(position.unwrap_or_default(), faults);
        }
    }

    /// The numbers of each preset are a little different, and within what a clamp and a narrow range allow.
    fn load_factory_preset(&mut self, position: usize, faults: &[Fault]) {
        for setting in self.model.settings().iter().filter(|setting| belongs_to_preset(setting)) {
            let value = match setting.kind() {
                Kind::Number => {
                    Value::Number((middle(setting) - position as i64).max(*middle_quarter(setting).start()))
                }
                _ => initial_value(self.model, setting),
            };
            self.store(setting, value, faults);
        }
    }

    /// Whether [`Fault::RangePerInput`] allows this value now.
    pub fn suits_input(&self, setting: &Setting, value: &Value, faults: &[Fault]) -> bool {
        let first_input = self.model.setting(SOURCE).and_then(|source| source.settable().next());
        match value.as_number() {
            _ if self.choice_of(SOURCE, faults) != first_input.map(|input| input.name()) => true,
            Some(number) => middle_quarter(setting).contains(&number),
            None => value.name() != setting.choices().last().map(|choice| choice.name()),
        }
    }

    /// Gives a setting its initial value, on every input and in every preset.
    pub fn reset(&mut self, setting: &'static Setting) {
        self.stored.retain(|slot, _| slot.setting != setting.name());
    }
}
