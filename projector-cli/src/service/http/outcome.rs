//! Decides what came of a request. The types' names and doc comments are published in `openapi.json`.

use crate::service::cause::Cause;
use crate::service::projector_handle::ProjectorHandle;
use crate::service::request_error::RequestError;
use projector_core::owner::State;
use projector_core::vocabulary::POWER;
use projector_core::{Entry, Outcome as SettingOutcome, PowerState, Quirk, Report, Setting};
use serde::Serialize;
use std::time::{Duration, Instant};
use utoipa::ToSchema;

const REPEATED_REQUEST_POLL: Duration = Duration::from_millis(200);

/// Where a request stands. Every one but `pending` is final.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Outcome {
    Pending,
    Done,
    PartlyDone,
    // Of these three, a request takes the last that any of its settings has.
    Superseded,
    Unconfirmed,
    Failed,
}

/// A setting of a request that is not known to be done.
#[derive(Clone, Serialize, ToSchema)]
pub struct Shortfall {
    setting: &'static str,
    outcome: Outcome,
    /// A stable code for the cause.
    #[schema(value_type = String)]
    cause: Cause,
    /// The cause in words.
    error: String,
}

/// What came of a request for one projector.
#[derive(Clone, Serialize, ToSchema)]
pub struct RequestOutcome {
    /// For /api/requests/{id}.
    pub id: String,
    pub outcome: Outcome,
    /// A stable code for the gravest cause, unless it is pending or done.
    #[schema(value_type = Option<String>)]
    cause: Option<Cause>,
    /// That cause in words.
    error: Option<String>,
    /// The settings that are not done, if the request was taken.
    not_done: Vec<Shortfall>,
    /// With the cause `silent`: since when it has not answered, in seconds since 1970.
    #[serde(skip_serializing_if = "Option::is_none")]
    silent_since: Option<i64>,
}

fn outcome_of(error: &RequestError) -> Outcome {
    match error.cause {
        Cause::Superseded => Outcome::Superseded,
        Cause::NoAnswer | Cause::Withdrawn | Cause::Busy if error.may_have_run => Outcome::Unconfirmed,
        _ => Outcome::Failed,
    }
}

impl RequestOutcome {
    fn new(id: &str, outcome: Outcome) -> Self {
        Self { id: id.into(), outcome, cause: None, error: None, not_done: Vec::new(), silent_since: None }
    }

    pub fn pending(id: &str) -> Self {
        Self::new(id, Outcome::Pending)
    }

    /// For a request that has failed as a whole.
    pub fn of_error(id: &str, error: &RequestError) -> Self {
        Self { cause: Some(error.cause), error: Some(error.message.clone()), ..Self::new(id, outcome_of(error)) }
    }

    /// If a later request for the same value has taken over a setting, this waits until that has ended too.
    pub async fn of_report(id: &str, projector: &ProjectorHandle, report: &Report, began: Instant) -> Self {
        let mut ended = Self::new(id, Outcome::Done);
        let mut has_done_any = false;
        for entry in report.entries() {
            let mut entry = entry.clone();
            if entry.is_repeated() {
                entry.outcome = match outcome_of_repetition(projector, &entry, began).await {
                    Some(outcome) => outcome,
                    None => {
                        let (setting, error) = (entry.setting, "a later request asked for something else".into());
                        ended.not_done.push(Shortfall {
                            setting,
                            outcome: Outcome::Superseded,
                            cause: Cause::Superseded,
                            error,
                        });
                        continue;
                    }
                };
            }
            match shortfall(projector, &entry, began) {
                Some(shortfall) => ended.not_done.push(shortfall),
                // A lamp that was lit already is no part of what was asked for.
                None => has_done_any |= entry.setting != POWER || entry.outcome != SettingOutcome::Same,
            }
        }
        // The other settings of a request fail because its power has.
        let power = ended.not_done.iter().find(|shortfall| shortfall.setting == POWER);
        if let Some(gravest) = power.or(ended.not_done.iter().max_by_key(|shortfall| shortfall.outcome)) {
            ended.outcome = if has_done_any { Outcome::PartlyDone } else { gravest.outcome };
            (ended.cause, ended.error) = (Some(gravest.cause), Some(gravest.error.clone()));
            if gravest.cause == Cause::Silent {
                ended.silent_since = Some(projector.history().power_since);
            }
        }
        ended
    }
}

/// What came of the later request for the same value, whichever front end has made it. `None` if it was superseded.
async fn outcome_of_repetition(projector: &ProjectorHandle, entry: &Entry, began: Instant) -> Option<SettingOutcome> {
    let pending_value = |state: &State, setting: &str| {
        state.pending().iter().find(|(name, _)| *name == setting).map(|(_, value)| value.clone())
    };
    let mut state = projector.owner.state();
    while pending_value(&state, entry.setting) == entry.value {
        tokio::time::sleep(REPEATED_REQUEST_POLL).await;
        state = projector.owner.state();
    }
    // The notice of a failure may come a moment after the state.
    tokio::time::sleep(REPEATED_REQUEST_POLL).await;
    if let Some(error) = projector.history().failure_since(entry.setting, began) {
        return Some(SettingOutcome::Failed(error));
    }
    // A value that is only remembered shows nothing, so the unit has to be on.
    let is_reached = match (entry.value.as_ref().and_then(PowerState::of), state.power_state()) {
        (Some(PowerState::Standby), Some(power)) if entry.setting == POWER => power.is_off_or_cooling(),
        (_, power) => {
            power.is_none_or(|power| power == PowerState::On) && state.get(entry.setting) == entry.value.as_ref()
        }
    };
    if is_reached && pending_value(&state, entry.setting).is_none() { Some(SettingOutcome::Changed) } else { None }
}

/// `None` if the setting is done.
fn shortfall(projector: &ProjectorHandle, entry: &Entry, began: Instant) -> Option<Shortfall> {
    let short =
        |outcome, cause, error: &str| Some(Shortfall { setting: entry.setting, outcome, cause, error: error.into() });
    let model = projector.model();
    let may_be_silent = entry.setting == POWER && model.has(Quirk::SilentStandby);
    let asks_for_standby = entry.value.as_ref().and_then(PowerState::of) == Some(PowerState::Standby);
    match &entry.outcome {
        SettingOutcome::Failed(error) => {
            let error = RequestError::from(error.clone());
            if may_be_silent && error.cause == Cause::Deadline {
                return short(
                    Outcome::Unconfirmed,
                    Cause::NoAnswer,
                    "it has not answered; check its plug and its cable",
                );
            }
            short(outcome_of(&error), error.cause, &error.message)
        }
        SettingOutcome::Skipped(reason) if entry.value.is_none() => short(Outcome::Failed, Cause::Unsupported, reason),
        _ if may_be_silent && asks_for_standby && !projector.history().was_seen_cooling_since(began) => {
            short(Outcome::Unconfirmed, Cause::Silent, "it gives no answer, so it is off or its cable is out")
        }
        SettingOutcome::Sent if model.setting(entry.setting).is_some_and(Setting::is_readable) => {
            short(Outcome::Unconfirmed, Cause::NotReported, "the projector took it, but does not report that value")
        }
        _ => None,
    }
}
