//! The commands that come by MQTT. Each is a message of its own, so "volume, input, on" comes as three.

use super::connection::Publisher;
use super::topics::{SCENE, Topics};
use crate::service::projector_handle::ProjectorHandle;
use crate::service::request_policy::{RequestError, requested_power};
use projector_core::Plan;
use projector_core::owner::Ticket;
use projector_core::vocabulary::{SOURCE, STANDBY};
use std::time::Duration;

const WHO: &str = "MQTT";
/// How long a setting that comes in standby waits for a power-on.
const POWER_ON_WITHIN: Duration = Duration::from_secs(5);

pub struct MqttCommandHandler {
    projector: ProjectorHandle,
    publisher: Publisher,
    error_topic: String,
}

impl MqttCommandHandler {
    pub fn new(projector: ProjectorHandle, publisher: Publisher, topics: &Topics) -> Self {
        Self { projector, publisher, error_topic: topics.error() }
    }

    pub fn press(&self, key: &str) {
        self.follow(self.projector.press(key, WHO));
    }

    pub fn change(&self, setting: &str, payload: &str) {
        self.follow(self.plan(setting, payload).and_then(|plan| Ok(self.projector.request(&plan, WHO)?)));
    }

    fn plan(&self, setting: &str, payload: &str) -> Result<Plan, RequestError> {
        let model = self.projector.model();
        let is_scene = setting == SCENE && model.setting(SCENE).is_none();
        let plan = if is_scene { self.projector.scene(payload)? } else { Plan::new().set(setting, payload) };
        let is_early = requested_power(model, &plan).is_none() && self.projector.owner.state().power() == Some(STANDBY);
        Ok(match setting {
            // An input that is chosen in standby has two minutes.
            SOURCE => plan.await_power(),
            _ if is_early => plan.await_power_for(POWER_ON_WITHIN),
            _ => plan,
        })
    }

    /// Tells why a request failed. A setting that fails is told by the owner's notice instead.
    fn follow<T: Send + 'static>(&self, ticket: Result<Ticket<T>, RequestError>) {
        let (projector, publisher, topic) = (self.projector.clone(), self.publisher.clone(), self.error_topic.clone());
        tokio::spawn(async move {
            if let Err(error) = async { Ok::<_, RequestError>(ticket?.result().await?) }.await {
                projector.count_failure(&error);
                publisher.publish(topic, error.message).await;
            }
        });
    }
}
