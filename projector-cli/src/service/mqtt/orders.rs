//! The commands that come by MQTT. Each is a message of its own, so "volume, input, on" comes as three.

use super::link::Sender;
use super::topics::{SCENE, Topics};
use crate::service::offer::{Denial, power_in};
use crate::service::served::Served;
use projector_core::Plan;
use projector_core::owner::Ticket;
use projector_core::vocabulary::{SOURCE, STANDBY};
use std::time::Duration;

const WHO: &str = "MQTT";
/// How long a setting that comes in standby waits for a power-on.
const POWER_ON_WITHIN: Duration = Duration::from_secs(5);

pub struct Orders {
    served: Served,
    sender: Sender,
    error_topic: String,
}

impl Orders {
    pub fn new(served: Served, sender: Sender, topics: &Topics) -> Self {
        Self { served, sender, error_topic: topics.error() }
    }

    pub fn press(&self, key: &str) {
        self.follow(self.served.press(key, WHO));
    }

    pub fn change(&self, setting: &str, payload: &str) {
        self.follow(self.plan(setting, payload).and_then(|plan| Ok(self.served.request(&plan, WHO)?)));
    }

    fn plan(&self, setting: &str, payload: &str) -> Result<Plan, Denial> {
        let model = self.served.model();
        let is_scene = setting == SCENE && model.setting(SCENE).is_none();
        let plan = if is_scene { self.served.scene(payload)? } else { Plan::new().set(setting, payload) };
        let is_early = power_in(model, &plan).is_none() && self.served.owner.state().power() == Some(STANDBY);
        Ok(match setting {
            // An input that is chosen in standby has two minutes.
            SOURCE => plan.await_power(),
            _ if is_early => plan.await_power_for(POWER_ON_WITHIN),
            _ => plan,
        })
    }

    /// Tells why a request failed. A setting that fails is told by the owner's notice instead.
    fn follow<T: Send + 'static>(&self, ticket: Result<Ticket<T>, Denial>) {
        let (served, sender, topic) = (self.served.clone(), self.sender.clone(), self.error_topic.clone());
        tokio::spawn(async move {
            if let Err(denial) = async { Ok::<_, Denial>(ticket?.result().await?) }.await {
                served.count(&denial);
                sender.tell(topic, denial.message).await;
            }
        });
    }
}
