//! The commands that come by MQTT. Each is a message of its own, so "volume, input, on" comes as three.

use super::link::Sender;
use super::topics::{SCENE, Topics};
use crate::service::offer::{Denial, power_in, wishes_in};
use crate::service::served::Served;
use projector_core::Plan;
use projector_core::owner::Ticket;
use projector_core::vocabulary::{POWER, SOURCE, STANDBY};
use projector_table::names;
use std::time::Duration;
use tokio::time::Instant;

const WHO: &str = "MQTT";
/// How long a setting that comes in standby waits for a power-on.
const POWER_ON_WITHIN: Duration = Duration::from_secs(5);

struct Early {
    setting: String,
    plan: Plan,
    until: Instant,
}

pub struct Orders {
    served: Served,
    sender: Sender,
    error_topic: String,
    /// The oldest first.
    early: Vec<Early>,
}

impl Orders {
    pub fn new(served: Served, sender: Sender, topics: &Topics) -> Self {
        Self { served, sender, error_topic: topics.error(), early: Vec::new() }
    }

    pub fn press(&mut self, key: &str) {
        self.follow(self.served.press(key, WHO));
    }

    pub fn change(&mut self, setting: &str, payload: &str) {
        let model = self.served.model();
        let is_scene = setting == SCENE && model.setting(SCENE).is_none();
        let plan = match setting {
            _ if is_scene => self.served.scene(payload),
            // An input that is chosen in standby has two minutes.
            SOURCE => Ok(Plan::new().set(setting, payload).await_power()),
            _ => Ok(Plan::new().set(setting, payload)),
        };
        let plan = match plan.and_then(|plan| plan.check(model).map(|()| plan).map_err(Denial::from)) {
            Ok(plan) => plan,
            Err(denial) => return self.follow::<()>(Err(denial)),
        };
        let wishes = wishes_in(&plan);
        self.early.retain(|early| !wishes.iter().any(|(name, _)| names::same(&early.setting, name)));
        match power_in(model, &plan) {
            None if setting != SOURCE && self.served.owner.state().power() == Some(STANDBY) => {
                let until = Instant::now() + POWER_ON_WITHIN;
                // A scene waits setting by setting, so that a later request can replace a part of it.
                self.early.extend(wishes.into_iter().map(|(setting, value)| {
                    let plan = if is_scene { Plan::new().restore(&setting, Some(value)) } else { plan.clone() };
                    Early { setting, plan, until }
                }));
            }
            None => self.request(&plan),
            Some(false) => {
                self.early.clear();
                self.request(&plan);
            }
            // They came first, so whatever this asks for besides has the last word.
            Some(true) => {
                let early = self.early.drain(..).fold(Plan::new(), |all, early| all.and(early.plan));
                self.request(&early.and(plan));
            }
        }
    }

    /// When [`release`](Self::release) next has something to do, unless the power changes first.
    pub fn next_release(&self) -> Option<Instant> {
        self.early.first().map(|early| early.until)
    }

    /// Passes on what has waited long enough, or everything once another front has switched on.
    pub fn release(&mut self) {
        let state = self.served.owner.state();
        let is_waking = state.get(POWER).is_some() && state.power() != Some(STANDBY);
        let due: Vec<_> = self.early.extract_if(.., |early| is_waking || early.until <= Instant::now()).collect();
        let is_replaced = |early: &Early| state.pending().iter().any(|(name, _)| names::same(name, &early.setting));
        due.iter().filter(|early| !is_replaced(early)).for_each(|early| self.request(&early.plan));
    }

    fn request(&self, plan: &Plan) {
        self.follow(self.served.request(plan, WHO).map_err(Denial::from));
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
