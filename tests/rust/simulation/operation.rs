//! What a caller asks for, and how that becomes a call of the public API.

use super::answer::Answer;
use projector_core::owner::{Begun, Owner};
use projector_core::{AsyncProjector, Plan, Result, Value, Wait};
use std::pin::Pin;
use std::time::Duration;

pub type Targets = Vec<(&'static str, Value)>;

/// Dropping it is how a caller leaves.
pub type AnswerFuture = Pin<Box<dyn Future<Output = Answer> + Send>>;

#[derive(Clone, Debug, PartialEq)]
pub enum Operation {
    Plan { targets: Targets, deadline: Option<Duration>, wait_for_power: Option<Duration> },
    Set(&'static str, Value),
    Get(&'static str),
    Power(&'static str, Wait),
    Adjust(&'static str, i64),
    Toggle(&'static str),
    Key(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Client {
    /// HTTP, MQTT or PJLink. A plan that has to wait is answered as pending, and goes on without its caller.
    FrontEnd,
    /// The async client or the local socket. The caller waits for the end.
    Script,
}

impl Operation {
    /// A plan with the default deadline.
    pub fn plan(targets: Targets) -> Self {
        Self::Plan { targets, deadline: None, wait_for_power: None }
    }

    /// The settings that it reads or changes, or its key.
    pub fn subjects(&self) -> Vec<&'static str> {
        match self {
            Self::Plan { targets, .. } => targets.iter().map(|(name, _)| *name).collect(),
            Self::Power(..) => vec!["power"],
            Self::Set(name, _) | Self::Get(name) | Self::Adjust(name, _) | Self::Toggle(name) | Self::Key(name) => {
                vec![name]
            }
        }
    }

    pub fn is_read(&self) -> bool {
        matches!(self, Self::Get(_))
    }

    pub fn changes(&self, subject: &str) -> bool {
        !self.is_read() && self.subjects().contains(&subject)
    }

    /// The value that it names for the setting. A step or a toggle names none.
    pub fn target_for(&self, setting: &str) -> Option<Value> {
        match self {
            Self::Plan { targets, .. } => {
                targets.iter().find(|(name, _)| *name == setting).map(|(_, value)| value.clone())
            }
            Self::Set(name, value) if *name == setting => Some(value.clone()),
            Self::Power(state, _) if setting == "power" => Some(Value::Choice(state)),
            _ => None,
        }
    }

    pub fn switches_to(&self, state: &'static str) -> bool {
        self.target_for("power") == Some(Value::Choice(state))
    }

    /// Whether it ends only after the warm-up or the cooling that it begins.
    pub fn waits_for_unit(&self) -> bool {
        matches!(self, Self::Plan { .. } | Self::Power(_, Wait::Yes | Wait::AtMost(_)))
    }

    pub fn explicit_deadline(&self) -> Option<Duration> {
        match self {
            Self::Plan { deadline, .. } => *deadline,
            Self::Power(_, Wait::AtMost(deadline)) => Some(*deadline),
            _ => None,
        }
    }

    /// How long a plan waits in standby for someone to switch the unit on.
    pub fn wait_for_power(&self) -> Option<Duration> {
        match self {
            Self::Plan { wait_for_power, .. } => *wait_for_power,
            _ => None,
        }
    }

    /// Gives the answer, and for a front end's plan also its report at the end. The call has been made once the first
    /// has been polled.
    pub fn call(self, client: Client, owner: Owner) -> (AnswerFuture, Option<AnswerFuture>) {
        if let (Self::Plan { .. }, Client::FrontEnd) = (&self, client) {
            let (begun, ended) = owner.request_and_follow(&self.to_plan()).unwrap();
            let answer = async move {
                match begun.result().await {
                    Ok(Begun::Done(report)) => Answer::Report(report),
                    Ok(_) => Answer::Pending,
                    Err(error) => Answer::Failed(error),
                }
            };
            let report = async move { ended.result().await.map_or_else(Answer::Failed, Answer::Report) };
            return (Box::pin(answer), Some(Box::pin(report)));
        }
        let answer = Box::pin(async move {
            let answer = match client {
                Client::FrontEnd => self.call_as_front_end(&owner).await,
                Client::Script => self.call_as_script(owner.into()).await,
            };
            answer.unwrap_or_else(Answer::Failed)
        });
        (answer, None)
    }

    async fn call_as_front_end(self, owner: &Owner) -> Result<Answer> {
        let ticket = match self {
            Self::Power("on", Wait::No) => owner.press("power-on"),
            Self::Power("standby", Wait::No) => owner.press("power-off"),
            Self::Adjust(setting, by) => owner.adjust(setting, by),
            Self::Toggle(setting) => owner.toggle(setting),
            Self::Key(key) => owner.press(key),
            _ => panic!("no front end asks for {self:?}"),
        };
        ticket.result().await.map(Answer::Done)
    }

    async fn call_as_script(self, projector: AsyncProjector) -> Result<Answer> {
        let value = match self {
            Self::Plan { .. } => {
                return match projector.apply(&self.to_plan()).await {
                    Ok(report) => Ok(Answer::Report(report)),
                    Err(failure) if failure.report().entries().is_empty() => Err(failure.into()),
                    Err(failure) => Ok(Answer::Report(failure.report().clone())),
                };
            }
            Self::Set(setting, value) => projector.set(setting, value).await.map(|()| None)?,
            Self::Get(setting) => Some(projector.get(setting).await?),
            Self::Power("on", wait) => projector.power_on(wait).await.map(|()| None)?,
            Self::Power(_, wait) => projector.power_off(wait).await.map(|()| None)?,
            Self::Adjust(setting, by) => projector.adjust(setting, by).await?,
            Self::Toggle(setting) => projector.toggle(setting).await?,
            Self::Key(key) => projector.send(key, &[]).await?,
        };
        Ok(Answer::Done(value))
    }

    fn to_plan(&self) -> Plan {
        let Self::Plan { targets, deadline, wait_for_power } = self else { panic!("{self:?} is no plan") };
        let mut plan = Plan::new();
        for (setting, value) in targets {
            plan = plan.set(setting, value.clone());
        }
        if let Some(deadline) = deadline {
            plan = plan.deadline(*deadline);
        }
        if let Some(limit) = wait_for_power {
            plan = plan.await_power_for(*limit);
        }
        plan
    }
}
