//! Runs the commands that arrive over MQTT.
//!
//! Each message changes one setting. An automation that sets the volume, the input and the power sends three, and the
//! power may come last, so a setting that arrives in standby waits for a power-on.

use super::connection::Publisher;
use super::topics::{SCENE, Topics};
use crate::service::outcome::{RequestOutcome, failure_line};
use crate::service::projector_handle::ProjectorHandle;
use crate::service::request_error::RequestError;
use crate::service::request_label::RequestLabel;
use crate::service::requests::SubmittedPlan;
use crate::service::requests::{KeyRequest, requested_power};
use projector_core::owner::Ticket;
use projector_core::vocabulary::{POWER, SOURCE};
use projector_core::{CallOutcome, Plan, PowerState, Value};
use serde_json::json;
use std::time::Duration;

/// The client's name in the log.
const CLIENT: &str = "MQTT";
const TOGGLE: &str = "toggle";
/// How long a setting that arrives in standby waits for a power-on.
const POWER_ON_WAIT: Duration = Duration::from_secs(5);
/// How much of a request is repeated as the id of its outcome.
const MAX_ID_CHARS: usize = 100;

/// A request that the owner has been given.
enum Submitted {
    Key(Ticket<Option<Value>>),
    Plan(SubmittedPlan),
}

#[derive(Clone)]
pub struct MqttCommandHandler {
    projector: ProjectorHandle,
    publisher: Publisher,
    error_topic: String,
    outcome_topic: String,
}

/// Many tools publish every payload as JSON, and so a text with its quotes.
fn unquoted(payload: &str) -> String {
    serde_json::from_str(payload).unwrap_or_else(|_| payload.into())
}

impl MqttCommandHandler {
    pub fn new(projector: ProjectorHandle, publisher: Publisher, topics: &Topics) -> Self {
        Self { projector, publisher, error_topic: topics.error(), outcome_topic: topics.outcome() }
    }

    pub fn press(&self, key: &str) {
        let key = unquoted(key);
        let submitted = self.projector.key_request(&key).and_then(|request| match request {
            KeyRequest::Press(key) => Ok(Submitted::Key(self.projector.owner.press(key))),
            KeyRequest::Plan(plan) => self.submit(&plan),
        });
        self.follow("command", &key, submitted);
    }

    pub fn set(&self, setting: &str, payload: &str) {
        let payload = unquoted(payload);
        // A scene can have any name.
        let is_toggle = payload.eq_ignore_ascii_case(TOGGLE) && self.projector.model().setting(setting).is_some();
        let submitted = if is_toggle {
            self.toggle(setting)
        } else {
            self.plan(setting, &payload).and_then(|plan| self.submit(&plan))
        };
        self.follow(setting, &payload, submitted);
    }

    fn toggle(&self, setting: &str) -> Result<Submitted, RequestError> {
        match self.projector.power_toggle(setting)? {
            Some(target) => self.submit(&Plan::new().set(POWER, target)),
            None => Ok(Submitted::Key(self.projector.owner.toggle(setting))),
        }
    }

    fn plan(&self, setting: &str, payload: &str) -> Result<Plan, RequestError> {
        let model = self.projector.model();
        let is_scene = setting == SCENE && model.setting(SCENE).is_none();
        let mut plan = if is_scene {
            self.projector.scene_plan(payload, &Plan::new())?
        } else {
            Plan::new().set(setting, payload)
        };
        let is_in_standby = self.projector.owner.state().power_state() == Some(PowerState::Standby);
        if setting == SOURCE {
            // An input waits for longer: until the plan's deadline.
            plan = plan.await_power();
        } else if is_in_standby && requested_power(model, &plan).is_none() {
            plan = plan.await_power_for(POWER_ON_WAIT);
        }
        Ok(plan)
    }

    fn submit(&self, plan: &Plan) -> Result<Submitted, RequestError> {
        Ok(Submitted::Plan(self.projector.request(plan, &RequestLabel::of_client(CLIENT))?))
    }

    /// Waits for a request's end in the background, and publishes its outcome.
    fn follow(&self, name: &str, payload: &str, submitted: Result<Submitted, RequestError>) {
        let id: String = format!("{name}={payload}").chars().take(MAX_ID_CHARS).collect();
        let handler = self.clone();
        tokio::spawn(async move {
            let outcome = match handler.await_outcome(&id, submitted).await {
                Ok(outcome) => outcome,
                Err(error) => {
                    handler.publish_error(&error).await;
                    RequestOutcome::of_error(&id, &error)
                }
            };
            handler.publisher.publish(handler.outcome_topic, json!(outcome).to_string()).await;
        });
    }

    /// The error is for a request that fails as a whole. The session publishes the failure of a setting that was tried,
    /// from the owner's notice.
    async fn await_outcome(
        &self,
        id: &str,
        submitted: Result<Submitted, RequestError>,
    ) -> Result<RequestOutcome, RequestError> {
        match submitted? {
            Submitted::Key(ticket) => {
                ticket.result().await?;
                Ok(RequestOutcome::done(id))
            }
            Submitted::Plan(SubmittedPlan { begun, ended, switches_on }) => {
                begun.result().await?;
                drop(switches_on);
                let report = ended.result().await?;
                for (setting, error) in self.projector.count_unsupported(&report) {
                    self.publisher.publish(self.error_topic.clone(), failure_line(setting, error)).await;
                }
                Ok(RequestOutcome::of_report(id, &report, self.projector.history().silent_since()))
            }
        }
    }

    async fn publish_error(&self, error: &RequestError) {
        // Nothing has gone wrong with a request that was superseded.
        if error.outcome != CallOutcome::Superseded {
            self.projector.count_failure(error);
            let line = format!("{}: {}", error.outcome.name(), error.message);
            self.publisher.publish(self.error_topic.clone(), line).await;
        }
    }
}
