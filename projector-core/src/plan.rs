//! The state that somebody asks for, checked against a model and put in order.

use crate::plan_report::{Entry, NO_VALUE, Outcome};
use crate::set_strategy::SetStrategy;
use crate::timing::MAX_DEADLINE;
use crate::{Error, ErrorKind, Kind, Model, PowerState, Result, Setting, Value, catalog, lookup, value};
use alloc::string::String;
use alloc::{format, vec::Vec};
use core::time::Duration;
use projector_table::names;
use projector_table::vocabulary::{POWER, SOURCE, VIDEO_MODE};

#[derive(Clone, Debug)]
pub(crate) enum PlanValue {
    Asked(Value),
    /// From a saved status, where null stands for a setting that was unavailable.
    Saved(Option<Value>),
}

/// A state to reach, for [`Projector::apply`](crate::Projector::apply). The order of its settings does not matter.
///
/// ```
/// use projector_core::{Outcome, Plan, Projector, models};
///
/// let mut projector = Projector::open("emulator", models::find("4210x")?)?;
/// let plan = Plan::new().set("power", "on").set("source", "hdmi").set("volume", 8);
/// assert_eq!(projector.apply(&plan)?.outcome("source"), Some(&Outcome::Changed));
/// assert_eq!(projector.apply(&plan)?.outcome("source"), Some(&Outcome::Same));
/// # Ok::<(), projector_core::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Plan {
    pub(crate) values: Vec<(String, PlanValue)>,
    pub(crate) options: ApplyOptions,
}

/// How a plan is gone about.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ApplyOptions {
    pub deadline: Option<Duration>,
    pub dry_run: bool,
    /// How long its settings wait in standby for someone to switch on.
    pub wait_for_power: Option<Duration>,
    pub presumes_toggles: bool,
}

/// One setting of a plan that a model can follow.
#[derive(Clone, Debug)]
pub(crate) struct Target {
    pub setting: &'static Setting,
    pub value: Value,
    pub strategy: SetStrategy,
}

#[derive(Clone, Debug)]
pub(crate) struct CheckedPlan {
    /// In the order in which to go about them.
    pub targets: Vec<Target>,
    pub skipped: Vec<Entry>,
}

impl Target {
    pub fn is_power(&self) -> bool {
        self.setting.name() == POWER
    }

    /// Power on comes first and power off last. The rest keep the table's order.
    fn rank(&self) -> u8 {
        match self.setting.name() {
            POWER if self.value == PowerState::On.into() => 0,
            SOURCE => 1,
            VIDEO_MODE => 2,
            POWER => 4,
            _ => 3,
        }
    }
}

impl Plan {
    /// A plan that changes nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks for a value. A later one for the same setting replaces it.
    pub fn set(mut self, setting: &str, value: impl Into<Value>) -> Self {
        self.values.push((setting.into(), PlanValue::Asked(value.into())));
        self
    }

    /// Asks for a value from a saved status, perhaps another model's. It is skipped if it is missing, unknown,
    /// read-only or reported outside its range, or if only other models have it.
    /// A name or a value that no model has is still an error.
    pub fn restore(mut self, setting: &str, value: Option<Value>) -> Self {
        self.values.push((setting.into(), PlanValue::Saved(value)));
        self
    }

    /// Adds the settings of another plan, such as a saved status, which replace those that this one has for them.
    pub fn and(mut self, other: Self) -> Self {
        self.values.extend(other.values);
        self
    }

    /// How long to wait for warm-up, cooling and the refusals after them. The default is 120 s, and up to 10 minutes while
    /// the projector reports that it is warming up or cooling.
    pub fn deadline(self, deadline: Duration) -> Self {
        Self { options: ApplyOptions { deadline: Some(deadline), ..self.options }, ..self }
    }

    /// Only reads, and reports what differs.
    pub fn dry_run(self) -> Self {
        Self { options: ApplyOptions { dry_run: true, ..self.options }, ..self }
    }

    /// In standby, waits for someone to switch the unit on, rather than failing.
    pub fn await_power(self) -> Self {
        self.await_power_for(MAX_DEADLINE)
    }

    /// As [`await_power`](Self::await_power), but it fails if nobody has switched on within this time. The warm-up may
    /// still take until the deadline.
    pub fn await_power_for(self, limit: Duration) -> Self {
        Self { options: ApplyOptions { wait_for_power: Some(limit), ..self.options }, ..self }
    }

    /// Allows a switch that the model can only toggle and cannot report. It is taken to be off after standby, and to
    /// follow this client's presses. The remote control puts that out of step.
    pub fn presume_toggles(self) -> Self {
        Self { options: ApplyOptions { presumes_toggles: true, ..self.options }, ..self }
    }

    /// Each setting as it was spelt, with the last value that was given for it. A [restored](Self::restore) setting
    /// may have none.
    pub fn iter(&self) -> impl Iterator<Item = (&str, Option<&Value>)> {
        let mut latest: Vec<(&str, Option<&Value>)> = Vec::new();
        for (name, value) in &self.values {
            latest.retain(|(earlier, _)| !names::same(earlier, name));
            latest.push(match value {
                PlanValue::Asked(value) => (name, Some(value)),
                PlanValue::Saved(value) => (name, value.as_ref()),
            });
        }
        latest.into_iter()
    }

    /// Whether the model can follow the plan. Applying it makes the same check.
    pub fn check(&self, model: &'static Model) -> Result<()> {
        self.checked(model).map(drop)
    }

    /// Applying skips a saved value that the model's table lacks. This makes it an error.
    #[cfg(feature = "serde")]
    pub(crate) fn check_saved_values(&self, model: &'static Model) -> Result<()> {
        for (name, line) in &self.values {
            if let (Some(setting), PlanValue::Saved(Some(value))) = (model.setting(name), line)
                && setting.is_writable()
                && value.unknown_byte().is_none()
            {
                let is_reported = |choice: &crate::Choice| format!("{value}") == choice.name();
                if !setting.choices().iter().any(is_reported) {
                    lookup::value(model, setting, value)?;
                }
            }
        }
        Ok(())
    }

    pub(crate) fn checked(&self, model: &'static Model) -> Result<CheckedPlan> {
        let (mut targets, mut skipped) = (Vec::<Target>::new(), Vec::<Entry>::new());
        let order = |target: &Target| {
            (target.rank(), model.settings().iter().position(|other| other.name() == target.setting.name()))
        };
        for (name, line) in &self.values {
            let target = match line {
                PlanValue::Asked(value) => self.target(model, name, value).map(Ok)?,
                PlanValue::Saved(value) => self.saved_target(model, name, value.as_ref())?,
            };
            let name = target.as_ref().map_or_else(|skip| skip.setting, |target| target.setting.name());
            targets.retain(|earlier| earlier.setting.name() != name);
            skipped.retain(|earlier| earlier.setting != name);
            match target {
                Ok(target) => targets.insert(targets.partition_point(|other| order(other) < order(&target)), target),
                Err(skip) => skipped.push(skip),
            }
        }
        Ok(CheckedPlan { targets, skipped })
    }

    fn target(&self, model: &'static Model, name: &str, value: &Value) -> Result<Target> {
        let setting = lookup::setting(model, name)?;
        let is_blind_toggle = setting.kind() == Kind::Switch && setting.has_cycling_key() && !setting.is_writable();
        let value = if is_blind_toggle && self.options.presumes_toggles {
            value::check(model, setting, value, setting.choices().iter())?
        } else {
            lookup::value(model, setting, value)?
        };
        Ok(Target { setting, strategy: SetStrategy::of(model, setting, &value)?, value })
    }

    /// The target, or the entry that says why it is skipped.
    fn saved_target(
        &self,
        model: &'static Model,
        name: &str,
        value: Option<&Value>,
    ) -> Result<core::result::Result<Target, Entry>> {
        let own = model.setting(name);
        let Some(setting) = own.or_else(|| catalog::for_comparison().find_map(|other| other.setting(name))) else {
            return Err(lookup::setting(model, name).err().unwrap_or_else(|| Error::new(ErrorKind::Unsupported, name)));
        };
        let reason = match value {
            _ if own.is_none() => format!("the {} has no such setting", model.name()),
            _ if !setting.is_writable() && setting.has_cycling_key() => "it can only be toggled, not read".into(),
            _ if !setting.is_writable() => "it is read-only".into(),
            None => NO_VALUE.into(),
            Some(value) if value.unknown_byte().is_some() => "its value is unknown".into(),
            Some(value) => match self.target(model, name, value) {
                Ok(target) => return Ok(Ok(target)),
                Err(_) if let Some(known) = value_on_some_model(model, name, value) => {
                    format!("the {} cannot be set to {known}", model.name())
                }
                Err(_) if could_be_reported(setting, value) => format!("{value} is outside {}", setting.values_text()),
                Err(error) => return Err(error),
            },
        };
        Ok(Err(Entry { setting: setting.name(), value: None, was: None, outcome: Outcome::Skipped(reason) }))
    }
}

fn value_on_some_model(model: &'static Model, name: &str, value: &Value) -> Option<Value> {
    let mut namesakes = [model].into_iter().chain(catalog::for_comparison()).filter_map(|other| other.setting(name));
    namesakes.find_map(|setting| value::check(model, setting, value, setting.choices().iter()).ok())
}

/// A unit may report a number that its table does not allow, but only one that fits into its reply.
fn could_be_reported(setting: &'static Setting, value: &Value) -> bool {
    setting.kind() == Kind::Number && value::from_bytes(setting, &value::to_bytes(setting, value)) == *value
}
