//! Runs the commands that arrive over MQTT.
//!
//! Each message changes one setting. An automation that sets the volume, the input and the power sends three, and the
//! power may come last, so a setting that arrives in standby waits for a power-on.

use super::connection::Publisher;
use super::topics::{SCENE, Topics};
use crate::service::projector_handle::ProjectorHandle;
use crate::service::request_error::RequestError;
use crate::service::requests::requested_power;
use projector_core::owner::{Begun, Ticket};
use projector_core::vocabulary::SOURCE;
use projector_core::{Plan, PowerState};
use std::time::Duration;

/// The client's name in the log.
const CLIENT: &str = "MQTT";
/// How long a setting that arrives in standby waits for a power-on.
const POWER_ON_WAIT: Duration = Duration::from_secs(5);

pub struct MqttCommandHandler {
    projector: ProjectorHandle,
    publisher: Publisher,
    error_topic: String,
}

/// Many tools publish every payload as JSON, and so a text with its quotes.
fn unquoted(payload: &str) -> String {
    serde_json::from_str(payload).unwrap_or_else(|_| payload.into())
}

impl MqttCommandHandler {
    pub fn new(projector: ProjectorHandle, publisher: Publisher, topics: &Topics) -> Self {
        Self { projector, publisher, error_topic: topics.error() }
    }

    pub fn press(&self, key: &str) {
        self.publish_if_failed(self.projector.press(&unquoted(key), CLIENT));
    }

    pub fn set(&self, setting: &str, payload: &str) {
        self.publish_if_failed(self.request(setting, &unquoted(payload)));
    }

    fn request(&self, setting: &str, payload: &str) -> Result<Ticket<Begun>, RequestError> {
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
        Ok(self.projector.request(&plan, CLIENT)?)
    }

    /// Waits for a request in the background, and publishes its error if it fails as a whole. The session publishes the
    /// failure of a single setting, from the owner's notice.
    fn publish_if_failed<T: Send + 'static>(&self, request: Result<Ticket<T>, RequestError>) {
        let projector = self.projector.clone();
        let publisher = self.publisher.clone();
        let topic = self.error_topic.clone();
        tokio::spawn(async move {
            let error = match request {
                Ok(ticket) => ticket.result().await.err().map(RequestError::from),
                Err(error) => Some(error),
            };
            if let Some(error) = error {
                projector.count_failure(&error);
                publisher.publish(topic, error.message).await;
            }
        });
    }
}
