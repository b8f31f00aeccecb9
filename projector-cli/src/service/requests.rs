//! Validates the front ends' requests, logs those that switch the power, and passes them to the owner.

use super::cause::Cause;
use super::offered_keys;
use super::projector_handle::ProjectorHandle;
use super::request_error::RequestError;
use super::request_label::RequestLabel;
use crate::error::FailureKind;
use crate::rooms::{Scene, Scenes};
use crate::support::mutex::lock;
use projector_core::owner::{Begun, ResumedRequest, State, Ticket};
use projector_core::vocabulary::POWER;
use projector_core::{Error, ErrorKind, Model, Plan, PowerState, Report, Value, lookup};
use projector_table::names;
use serde_json::json;
use std::collections::BTreeMap;
use std::sync::Arc;

/// What a key of the remote control asks for.
pub enum KeyRequest {
    Press(&'static str),
    /// The power key may have to wait for a warm-up, and only a plan can be pending.
    Plan(Plan),
}

/// A plan that the owner has been given.
pub struct SubmittedPlan {
    pub begun: Ticket<Begun>,
    pub ended: Ticket<Report>,
    /// Whether it switches on. Keep this until the plan has begun, since the state does not show it before then.
    pub switches_on: Option<Arc<bool>>,
}

impl ProjectorHandle {
    pub fn request(&self, plan: &Plan, label: &RequestLabel) -> Result<SubmittedPlan, Error> {
        plan.check(self.model())?;
        let switches_on = requested_power(self.model(), plan).map(Arc::new);
        if let Some(wants_on) = &switches_on {
            self.audit_log().record_request(**wants_on, &label.client);
            *lock(&self.unshown_power_request) = Arc::downgrade(wants_on);
        }
        let (begun, ended) = self.owner.request_and_keep(plan, json!(label).to_string())?;
        Ok(SubmittedPlan { begun, ended, switches_on })
    }

    /// Goes on with the requests that were pending when the last service stopped. `follow` gets each one's report.
    pub fn resume_requests(&self, follow: impl Fn(&Self, RequestLabel, Ticket<Report>) + Send + 'static) -> Ticket<()> {
        let projector = self.clone();
        self.owner.resume_requests(move |ResumedRequest { label, plan, report, .. }| {
            let label: RequestLabel = serde_json::from_str(&label).unwrap_or_default();
            projector.history().forget_failure_of(&plan);
            projector.audit_log().record_resumed(&plan, requested_power(projector.model(), &plan), &label.client);
            follow(&projector, label, report);
        })
    }

    pub fn key_request(&self, key: &str) -> Result<KeyRequest, RequestError> {
        let key = lookup::command(self.model(), key)?;
        offered_keys::check_offered(self.model(), key)?;
        Ok(match self.model().power_target(key) {
            Some(target) => KeyRequest::Plan(Plan::new().set(POWER, target.name())),
            None => KeyRequest::Press(key.name()),
        })
    }

    /// What a toggle of the power has to ask for. `None` for any other setting, which the owner toggles itself.
    pub fn power_toggle(&self, setting: &str) -> Result<Option<PowerState>, RequestError> {
        if !self.model().setting(setting).is_some_and(|it| it.name() == POWER && it.is_readable()) {
            return Ok(None);
        }
        let unshown = lock(&self.unshown_power_request).upgrade();
        Ok(Some(match unshown.as_deref() {
            Some(true) => PowerState::Standby,
            Some(false) => PowerState::On,
            None => self.opposite_power()?,
        }))
    }

    /// The opposite of what is pending, or else of the last poll.
    fn opposite_power(&self) -> Result<PowerState, RequestError> {
        let state = self.owner.state();
        let Some(power) = pending_or_current(&state, POWER) else {
            let message = match state.trouble() {
                Some(trouble) => format!("the projector is unreachable, so nothing was sent: {trouble}"),
                None => "the power is not known yet, so nothing was sent; try again".into(),
            };
            return Err(RequestError::new(FailureKind::Unavailable, message).because(Cause::NoAnswer));
        };
        match PowerState::of(power) {
            Some(power) if power.is_on_or_warming_up() => Ok(PowerState::Standby),
            Some(_) => Ok(PowerState::On),
            None => {
                let message = format!("the power is {power}, which has no opposite; set it to on or off");
                Err(RequestError::new(FailureKind::Refused, message).because(Cause::UnknownValue))
            }
        }
    }

    /// Counts a request that failed as a whole. The history counts a failed setting itself, from the owner's notice.
    pub fn count_failure(&self, error: &RequestError) {
        if matches!(error.kind, FailureKind::Refused | FailureKind::Unavailable) {
            self.history().failure_count += 1;
        }
    }

    /// Counts and returns the settings that the model lacks. They never reach the line, so no notice tells of them.
    pub fn count_unsupported<'a>(&self, report: &'a Report) -> Vec<(&'static str, &'a Error)> {
        let lacking: Vec<_> = report.failures().filter(|(_, error)| error.kind() == ErrorKind::Unsupported).collect();
        self.history().failure_count += lacking.len() as u64;
        lacking
    }

    /// The pending values of this plan's settings. Other settings may be pending for other callers.
    pub fn pending_part_of(&self, plan: &Plan) -> BTreeMap<&'static str, Value> {
        let is_planned = |setting: &str| plan.iter().any(|(name, _)| names::same(name, setting));
        self.owner.state().pending().iter().filter(|(setting, _)| is_planned(setting)).cloned().collect()
    }

    pub fn scenes(&self) -> &[Scene] {
        self.target.scenes.as_ref().map_or(&[], Scenes::all)
    }

    /// The plan for a scene, and for further `settings`, which count for more.
    ///
    /// Without `allow-partial`, it is refused if the model supports nothing of it but power-on. Few want the lamp alone.
    pub fn scene_plan(&self, name: &str, settings: &Plan) -> Result<Plan, RequestError> {
        let Some(scene) = self.target.scenes.as_ref().and_then(|scenes| scenes.get(name)) else {
            let known = names::shortlist(name, self.scenes().iter().map(|scene| scene.name.as_str()));
            let advice =
                if known.is_empty() { "add one to the rooms file".into() } else { format!("use one of: {known}") };
            return Err(RequestError::new(FailureKind::NotFound, format!("there is no such scene; {advice}")));
        };
        let model = self.model();
        let plan = scene
            .plan(model)
            .map_err(|error| RequestError::new(FailureKind::BadRequest, error.message).because(Cause::BadScene))?;
        if self.allows_partial {
            return Ok(plan.and(settings.clone()).allow_partial());
        }
        let mut supported = Plan::new();
        for entry in scene.settings.iter().filter(|entry| entry.check(model).is_ok()) {
            supported = supported.set(&entry.setting, entry.value.clone());
        }
        let lacks_any = scene.settings.iter().any(|entry| entry.check(model).is_err());
        if lacks_any && !asks_for_more_than_power_on(model, &supported) && !asks_for_more_than_power_on(model, settings)
        {
            let message = format!(
                "the {} can do nothing of this scene, or only switch on; add a setting that it has",
                model.title()
            );
            return Err(RequestError::new(FailureKind::Refused, message).because(Cause::Unsupported));
        }
        Ok(plan.and(settings.clone()))
    }
}

/// A setting's pending value, or else its current one.
pub fn pending_or_current<'a>(state: &'a State, setting: &str) -> Option<&'a Value> {
    state.pending().iter().find(|(name, _)| *name == setting).map(|(_, value)| value).or(state.get(setting))
}

fn asks_for_more_than_power_on(model: &'static Model, plan: &Plan) -> bool {
    let switches_on = requested_power(model, plan) == Some(true);
    plan.iter().any(|(name, _)| !(switches_on && names::same(name, POWER)))
}

/// Whether a plan switches the projector on or off. `None` if it does not set the power.
pub fn requested_power(model: &'static Model, plan: &Plan) -> Option<bool> {
    let (_, value) = plan.iter().find(|(name, _)| names::same(name, POWER))?;
    let target = lookup::value(model, model.setting(POWER)?, value?).ok()?;
    Some(PowerState::of(&target) == Some(PowerState::On))
}
