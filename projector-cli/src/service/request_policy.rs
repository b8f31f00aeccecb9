//! What a projector offers over the network, the same by HTTP and by MQTT.

use super::projector_handle::ProjectorHandle;
use crate::rooms::{Scene, Scenes};
use projector_core::owner::{Begun, Ticket};
use projector_core::vocabulary::{ON, POWER, WARMING_UP};
use projector_core::{Command, Error, ErrorKind, Group, Model, Plan, Setting, Value, lookup, models};
use projector_table::names;
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RequestErrorKind {
    BadRequest,
    NotFound,
    Forbidden,
    Refused,
    Unavailable,
}

/// Why a request was not done.
#[derive(Clone, Debug)]
pub struct RequestError {
    pub kind: RequestErrorKind,
    pub message: String,
    pub may_have_run: bool,
}

impl RequestError {
    pub fn new(kind: RequestErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), may_have_run: false }
    }
}

impl From<Error> for RequestError {
    fn from(error: Error) -> Self {
        let kind = match error.kind() {
            ErrorKind::BadValue | ErrorKind::Unsupported => RequestErrorKind::BadRequest,
            ErrorKind::Refused | ErrorKind::Rejected => RequestErrorKind::Refused,
            _ => RequestErrorKind::Unavailable,
        };
        Self { kind, message: error.to_string(), may_have_run: error.may_have_run() }
    }
}

fn power_target(model: &'static Model, command: &Command) -> Option<&'static str> {
    model.power_target(command).map(|state| state.name())
}

fn why_not_offered(model: &'static Model, command: &Command) -> Option<RequestError> {
    let name = command.name();
    if power_target(model, command) == Some(ON) {
        Some(RequestError::new(
            RequestErrorKind::Forbidden,
            format!("{name} may toggle, so it is not offered as a key; set power to on"),
        ))
    } else if command.is_destructive() || command.concerns_password() {
        Some(RequestError::new(
            RequestErrorKind::Forbidden,
            format!("{name} is not offered over the network; use `projector send`"),
        ))
    } else if matches!(command.kind(), "read" | "write") {
        let setting = model.setting_of(command).map_or(name, Setting::name);
        Some(RequestError::new(RequestErrorKind::BadRequest, format!("{name} is not a key; use the setting {setting}")))
    } else {
        None
    }
}

/// The keys that deserve a button. One that selects a value has its setting's control instead.
pub fn buttons(model: &'static Model) -> impl Iterator<Item = &'static Command> {
    model.commands().iter().filter(move |key| why_not_offered(model, key).is_none() && key.kind() != "set")
}

/// Where a key is filed: with its setting, or else with the one that it is named after on any model.
pub fn group_of(model: &'static Model, key: &Command) -> Group {
    let mut all = models::all().flat_map(|model| model.settings());
    let namesake = || all.find(|setting| key.name().starts_with(setting.name()));
    model.setting_of(key).or_else(namesake).map_or(Group::Everyday, Setting::group)
}

/// `who` names the front and the client, for the log.
impl ProjectorHandle {
    pub fn request(&self, plan: &Plan, who: &str) -> Result<Ticket<Begun>, Error> {
        plan.check(self.model())?;
        self.log_power_request(requested_power(self.model(), plan), who);
        self.owner.request(plan)
    }

    pub fn press(&self, key: &str, who: &str) -> Result<Ticket<Option<Value>>, RequestError> {
        let key = lookup::command(self.model(), key)?;
        why_not_offered(self.model(), key).map_or(Ok(()), Err)?;
        self.log_power_request(power_target(self.model(), key).map(|state| state == ON), who);
        Ok(self.owner.press(key.name()))
    }

    pub fn toggle(&self, setting: &str, who: &str) -> Ticket<Option<Value>> {
        let is_on = matches!(self.owner.state().power(), Some(ON | WARMING_UP));
        self.log_power_request(names::same(setting, POWER).then_some(!is_on), who);
        self.owner.toggle(setting)
    }

    /// Counts a request that has failed as a whole. The journal hears by itself of a setting that fails.
    pub fn count_failure(&self, error: &RequestError) {
        self.history().failures +=
            u64::from(matches!(error.kind, RequestErrorKind::Refused | RequestErrorKind::Unavailable));
    }

    fn log_power_request(&self, is_on: Option<bool>, who: &str) {
        is_on.into_iter().for_each(|is_on| self.audit_log().record_request(is_on, who));
    }

    /// What is pending of this plan, and not of other callers'.
    pub fn pending_part_of(&self, plan: &Plan) -> BTreeMap<&'static str, Value> {
        let (wishes, state) = (settings_in(plan), self.owner.state());
        let is_named = |setting: &str| wishes.keys().any(|name| names::same(name, setting));
        state.pending().iter().filter(|(setting, _)| is_named(setting)).cloned().collect()
    }

    pub fn scenes(&self) -> &[Scene] {
        self.target.scenes.as_ref().map_or(&[], Scenes::all)
    }

    pub fn scene(&self, name: &str) -> Result<Plan, RequestError> {
        let Some(scene) = self.scenes().iter().find(|scene| names::same(&scene.name, name)) else {
            let known = names::shortlist(name, self.scenes().iter().map(|scene| scene.name.as_str()));
            let mend =
                if known.is_empty() { "add one to the rooms file".into() } else { format!("use one of: {known}") };
            return Err(RequestError::new(RequestErrorKind::NotFound, format!("there is no such scene; {mend}")));
        };
        let plan = scene
            .plan(self.model())
            .map_err(|failure| RequestError::new(RequestErrorKind::BadRequest, failure.message))?;
        let mut asked = scene.settings.iter().map(|wish| Plan::new().set(&wish.setting, wish.value.clone()));
        if asked.all(|asked| asked.check(self.model()).is_err()) {
            let message =
                format!("the {} can do nothing of this scene; add a setting that it has", self.model().title());
            return Err(RequestError::new(RequestErrorKind::Refused, message));
        }
        Ok(plan)
    }
}

/// A plan's settings and values, as they were written.
fn settings_in(plan: &Plan) -> BTreeMap<String, Value> {
    serde_json::to_value(plan).and_then(serde_json::from_value).unwrap_or_default()
}

/// Whether a plan asks for anything but to switch on.
pub fn asks_for_more_than_power_on(model: &'static Model, plan: &Plan) -> bool {
    settings_in(plan).len() > usize::from(requested_power(model, plan) == Some(true))
}

/// Whether a plan wants the lamp lit, if it says.
pub fn requested_power(model: &'static Model, plan: &Plan) -> Option<bool> {
    let (_, asked) = settings_in(plan).into_iter().find(|(name, _)| names::same(name, POWER))?;
    Some(lookup::value(model, model.setting(POWER)?, &asked).ok()? == Value::Choice(ON))
}
