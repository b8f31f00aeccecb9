//! The state that somebody asks for.

pub mod checked;
pub mod report;
pub mod set_strategy;

use crate::Value;
use crate::timing::MAX_DEADLINE;
use alloc::{string::String, vec::Vec};
use core::time::Duration;
use projector_table::names;

#[derive(Clone, Debug)]
pub(crate) enum PlanValue {
    Asked(Value),
    ForAnyModel(Value),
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
#[cfg_attr(feature = "sharing", derive(serde::Serialize, serde::Deserialize), serde(default))]
pub(crate) struct ApplyOptions {
    pub deadline: Option<Duration>,
    pub dry_run: bool,
    /// How long its settings wait in standby for someone to switch on.
    pub wait_for_power: Option<Duration>,
    pub presumes_toggles: bool,
    pub allows_partial: bool,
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

    /// Asks for a value in a plan that serves several models, as a scene does. If only other models have the setting or
    /// the value, the rest of the plan is still done, and the plan is [partly done](crate::CallOutcome::PartlyDone).
    pub fn set_for_any_model(mut self, setting: &str, value: impl Into<Value>) -> Self {
        self.values.push((setting.into(), PlanValue::ForAnyModel(value.into())));
        self
    }

    /// Asks for a value from a saved status, perhaps another model's. It is taken as by
    /// [`set_for_any_model`](Self::set_for_any_model), but a read-only or missing value asks for nothing. A value that
    /// only a read can give, such as the input `none`, is done if the projector still has it.
    pub fn restore(mut self, setting: &str, value: Option<Value>) -> Self {
        self.values.push((setting.into(), PlanValue::Saved(value)));
        self
    }

    /// Adds the settings of another plan, such as a saved status, which replace those that this one has for them.
    /// The result has the options of both, so it is a dry run if either is.
    pub fn and(mut self, other: Self) -> Self {
        self.values.extend(other.values);
        let (ours, theirs) = (self.options, other.options);
        self.options = ApplyOptions {
            deadline: theirs.deadline.or(ours.deadline),
            dry_run: ours.dry_run || theirs.dry_run,
            wait_for_power: theirs.wait_for_power.or(ours.wait_for_power),
            presumes_toggles: ours.presumes_toggles || theirs.presumes_toggles,
            allows_partial: ours.allows_partial || theirs.allows_partial,
        };
        self
    }

    /// Counts the plan as done even if the model lacks a part of its scene or saved status. Any other failure still counts.
    pub fn allow_partial(self) -> Self {
        Self { options: ApplyOptions { allows_partial: true, ..self.options }, ..self }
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
                PlanValue::Asked(value) | PlanValue::ForAnyModel(value) => (name, Some(value)),
                PlanValue::Saved(value) => (name, value.as_ref()),
            });
        }
        latest.into_iter()
    }
}
