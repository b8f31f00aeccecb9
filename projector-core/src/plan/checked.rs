//! A plan that has been checked against a model, and put in order.

use super::set_strategy::SetStrategy;
use crate::catalog;
use crate::catalog::lookup;
use crate::plan::PlanValue;
use crate::protocol::value;
use crate::{Entry, Error, ErrorKind, Group, Kind, Model, Outcome, Plan, PowerState, Result, Setting, Skip, Value};
use alloc::{boxed::Box, format, string::String, vec::Vec};
use projector_table::Parts;
use projector_table::vocabulary::{AUTO_SOURCE, POWER, SOURCE, VIDEO_MODE};

#[derive(Clone, Debug)]
pub(crate) struct CheckedPlan {
    /// In the order in which to go about them.
    pub targets: Vec<Target>,
    /// The entries that need no exchange: what asks for nothing, and what the model lacks.
    pub decided: Vec<Entry>,
}

/// One setting of a plan that a model can follow.
#[derive(Clone, Debug)]
pub(crate) struct Target {
    pub setting: &'static Setting,
    pub value: Value,
    pub method: Method,
}

#[derive(Clone, Debug)]
pub(crate) enum Method {
    Set(SetStrategy),
    /// No command gives the value, but the unit may still have it. This is the outcome if it does not.
    Compare(Box<Outcome>),
}

enum CheckedSetting {
    Target(Target),
    Decided(&'static str, Outcome),
}

/// Auto source comes first, then the input, then the preset and then the rest, because each changes those after it.
pub(crate) fn setting_rank(name: &str) -> u8 {
    match name {
        AUTO_SOURCE => 1,
        SOURCE => 2,
        VIDEO_MODE => 3,
        _ => 4,
    }
}

/// Whether a unit may keep a value of it for each input. A spec that gives it no group follows the built-in models.
pub(crate) fn is_picture_setting(setting: &Setting) -> bool {
    let group = setting.parts().group.or_else(|| namesakes(setting.name()).find_map(|other| other.parts().group));
    matches!(group, Some(Group::Picture | Group::Geometry))
}

/// The built-in models' settings of this name.
fn namesakes(name: &str) -> impl Iterator<Item = &'static Setting> {
    catalog::for_comparison().filter_map(move |model| model.setting(name))
}

impl Target {
    /// Whether it switches the power to this state.
    pub fn switches_to(&self, state: PowerState) -> bool {
        self.setting.name() == POWER && self.value == state.into()
    }

    /// Power-on comes first and power-off last. Within a rank, the table's order holds.
    fn rank(&self) -> u8 {
        match self.method {
            _ if self.switches_to(PowerState::On) => 0,
            _ if self.switches_to(PowerState::Standby) => u8::MAX,
            Method::Compare(_) if self.setting.name() != SOURCE => u8::MAX - 1,
            Method::Compare(_) | Method::Set(_) => setting_rank(self.setting.name()),
        }
    }
}

impl Plan {
    /// Whether the plan is free of mistakes for this model. Applying it makes the same check.
    ///
    /// # Errors
    /// `Unsupported` for a setting that the model lacks, and `BadValue` for a value that it does not take.
    pub fn check(&self, model: &'static Model) -> Result<()> {
        self.checked(model).map(drop)
    }

    pub(crate) fn checked(&self, model: &'static Model) -> Result<CheckedPlan> {
        let (mut targets, mut decided) = (Vec::<Target>::new(), Vec::<Entry>::new());
        let order = |target: &Target| {
            (target.rank(), model.settings().iter().position(|other| other.name() == target.setting.name()))
        };
        for (name, given) in &self.values {
            let checked = match given {
                PlanValue::Asked(value) => CheckedSetting::Target(self.target(model, name, value)?),
                PlanValue::ForAnyModel(value) => self.check_for_any_model(model, name, value)?,
                PlanValue::Saved(value) => self.check_saved(model, name, value.as_ref())?,
            };
            let name = match &checked {
                CheckedSetting::Target(target) => target.setting.name(),
                CheckedSetting::Decided(name, _) => name,
            };
            targets.retain(|earlier| earlier.setting.name() != name);
            decided.retain(|earlier| earlier.setting != name);
            match checked {
                CheckedSetting::Target(target) => {
                    targets.insert(targets.partition_point(|other| order(other) < order(&target)), target);
                }
                CheckedSetting::Decided(setting, outcome) => {
                    decided.push(Entry { setting, value: None, was: None, outcome });
                }
            }
        }
        let lacks_input = |entry: &Entry| {
            entry.setting == SOURCE
                && matches!(entry.outcome, Outcome::Failed(_) | Outcome::Skipped(Skip::Unsupported(_)))
        };
        if decided.iter().any(lacks_input) {
            for target in targets.extract_if(.., |target| is_picture_setting(target.setting)) {
                let outcome = self.unsupported(format!("it is meant for an input that the {} lacks", model.name()));
                decided.push(Entry { setting: target.setting.name(), value: Some(target.value), was: None, outcome });
            }
        }
        Ok(CheckedPlan { targets, decided })
    }

    fn target(&self, model: &'static Model, name: &str, value: &Value) -> Result<Target> {
        let setting = lookup::setting(model, name)?;
        let value = if is_blind_toggle(setting) && self.options.presumes_toggles {
            value::check(model, setting, value, setting.choices().iter())?
        } else {
            lookup::value(model, setting, value)?
        };
        Ok(Target { setting, method: Method::Set(SetStrategy::of(model, setting, &value)?), value })
    }

    fn check_for_any_model(&self, model: &'static Model, name: &str, value: &Value) -> Result<CheckedSetting> {
        let mistake = match self.target(model, name, value) {
            Ok(target) => return Ok(CheckedSetting::Target(target)),
            Err(mistake) => mistake,
        };
        for setting in model.setting(name).into_iter().chain(namesakes(name)) {
            if let Some(value) = as_asked_for(model, setting, value) {
                return Ok(CheckedSetting::Decided(setting.name(), self.lacking(model, setting.name(), &value)));
            }
        }
        Err(mistake)
    }

    fn check_saved(&self, model: &'static Model, name: &str, value: Option<&Value>) -> Result<CheckedSetting> {
        let setting = lookup::setting(model, name).or_else(|mistake| namesakes(name).next().ok_or(mistake))?;
        if is_read_only(model, name) {
            return Ok(CheckedSetting::Decided(setting.name(), Outcome::Skipped(Skip::ReadOnly)));
        }
        let Some(value) = value else {
            return Ok(CheckedSetting::Decided(setting.name(), Outcome::Skipped(Skip::NoValue)));
        };
        let as_in_scene = self.check_for_any_model(model, name, value);
        match (as_in_scene, self.as_reported(model, setting, value)) {
            (Ok(CheckedSetting::Target(target)), _) => Ok(CheckedSetting::Target(target)),
            (as_in_scene, None) => as_in_scene,
            // No model takes this number, so not even `allow_partial` excuses it.
            (Err(out_of_range), Some(number @ Value::Number(_))) => {
                Ok(comparison(model, setting, number, Outcome::Failed(out_of_range)))
            }
            (_, Some(reported)) => {
                let otherwise = self.lacking(model, setting.name(), &reported);
                Ok(comparison(model, setting, reported, otherwise))
            }
        }
    }

    /// The value in its plain form, if a unit could have reported it.
    fn as_reported(&self, model: &'static Model, setting: &'static Setting, value: &Value) -> Option<Value> {
        if setting.kind() == Kind::Number {
            // A number outside its range is a typo, unless a unit has written the plan. That shows in its read-only entries.
            let is_whole_status = self.values.iter().any(|(name, _)| is_read_only(model, name));
            let fits_reply = Value::from_bytes(setting, &value::to_bytes(setting, value)) == *value;
            return if is_whole_status && fits_reply { Some(value.clone()) } else { None };
        }
        if let Some(byte) = value.unknown_byte() {
            return Some(Value::Unknown(byte));
        }
        let mut same_name = [setting].into_iter().chain(namesakes(setting.name()));
        same_name.find_map(|other| value::check(model, other, value, other.choices().iter()).ok())
    }

    /// The outcome of a setting or a value that the model lacks.
    fn lacking(&self, model: &Model, name: &str, value: &Value) -> Outcome {
        let model_name = model.name();
        let message = match model.setting(name) {
            None => format!("the {model_name} has no setting {name}"),
            Some(own) if is_blind_toggle(own) => {
                format!("the {model_name} can only toggle {name}, and cannot report it")
            }
            Some(own) if own.is_writable() => {
                format!("the {model_name} cannot set {name} to {value}; it takes {}", own.settable_text())
            }
            Some(_) => format!("the {model_name} cannot set {name}"),
        };
        self.unsupported(message)
    }

    fn unsupported(&self, message: String) -> Outcome {
        let error = Error::new(ErrorKind::Unsupported, message);
        if self.options.allows_partial { Outcome::Skipped(Skip::Unsupported(error)) } else { Outcome::Failed(error) }
    }
}

/// For a saved value that no command gives. It has the outcome `otherwise` at once if this model could never report it.
fn comparison(model: &Model, setting: &'static Setting, value: Value, otherwise: Outcome) -> CheckedSetting {
    let has_choice = |own: &Setting| own.choices().iter().any(|choice| Some(choice.name()) == value.name());
    let can_report = |own: &Setting| own.is_readable() && (value.name().is_none() || has_choice(own));
    if model.setting(setting.name()).is_some_and(can_report) {
        CheckedSetting::Target(Target { setting, value, method: Method::Compare(Box::new(otherwise)) })
    } else {
        CheckedSetting::Decided(setting.name(), otherwise)
    }
}

/// A switch with one key and no read, such as mute on the oldest models.
pub(crate) fn is_blind_toggle(setting: &Setting) -> bool {
    setting.kind() == Kind::Switch && setting.has_cycling_key() && !setting.is_readable()
}

/// Whether the setting can only be read: on this model if it has it, or else on all that do.
fn is_read_only(model: &Model, name: &str) -> bool {
    let can_only_be_read = |setting: &Setting| setting.is_readable() && !setting.is_writable();
    model.setting(name).map_or_else(|| namesakes(name).all(can_only_be_read), can_only_be_read)
}

/// The value in its plain form, if it makes sense to ask this setting for it.
fn as_asked_for(model: &Model, setting: &'static Setting, value: &Value) -> Option<Value> {
    if is_blind_toggle(setting) {
        value::check(model, setting, value, setting.choices().iter()).ok()
    } else {
        lookup::value(model, setting, value).ok()
    }
}
