//! What callers ask for, and the ways in by which they do.

use projector_core::owner::{Begun, Owner, Ticket};
use projector_core::{AsyncProjector, Error, Outcome, Plan, Report, Result, Value, Wait};
use std::pin::Pin;
use std::time::Duration;

pub const DEFAULT_DEADLINE: Duration = Duration::from_secs(120);

pub type Targets = Vec<(&'static str, Value)>;

#[derive(Clone, Debug, PartialEq)]
pub enum Operation {
    Plan {
        targets: Targets,
        deadline: Duration,
        wait_for_power: Option<Duration>,
    },
    /// These two are for scripts alone.
    Set(&'static str, Value),
    Get(&'static str),
    Power(&'static str, Wait),
    Adjust(&'static str, i64),
    Toggle(&'static str),
    Key(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Client {
    /// As HTTP, MQTT and PJLink ask: a plan that has to wait goes on without its caller.
    FrontEnd,
    /// As the local socket and the async client ask: the caller waits for the end.
    Script,
}

#[derive(Clone, Debug)]
pub enum Answer {
    Done(Option<Value>),
    Report(Report),
    Pending,
    Failed(Error),
}

/// Dropping it is how a caller leaves.
pub type AnswerFuture = Pin<Box<dyn Future<Output = Answer> + Send>>;

impl Operation {
    pub fn plan(targets: Targets) -> Self {
        Self::Plan { targets, deadline: DEFAULT_DEADLINE, wait_for_power: None }
    }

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

    pub fn changes(&self, setting: &str) -> bool {
        self.target_for(setting).is_some()
            || matches!(self, Self::Adjust(name, _) | Self::Toggle(name) if *name == setting)
    }

    pub fn switches_to(&self, state: &'static str) -> bool {
        self.target_for("power") == Some(Value::Choice(state))
    }

    pub fn deadline(&self) -> Duration {
        match self {
            Self::Plan { deadline, .. } | Self::Power(_, Wait::AtMost(deadline)) => *deadline,
            _ => DEFAULT_DEADLINE,
        }
    }

    /// The call is made when this is first polled.
    pub fn make(self, client: Client, owner: Owner) -> AnswerFuture {
        Box::pin(async move {
            let answer = if client == Client::FrontEnd {
                self.by_front_end(&owner).await
            } else {
                self.by_script(owner.into()).await
            };
            answer.unwrap_or_else(Answer::Failed)
        })
    }

    async fn by_front_end(self, owner: &Owner) -> Result<Answer> {
        let ticket: Ticket<Option<Value>> = match self {
            Self::Plan { .. } => {
                let Begun::Done(report) = owner.request(&self.to_plan())?.result().await? else {
                    return Ok(Answer::Pending);
                };
                return Ok(Answer::Report(report));
            }
            Self::Power("standby", Wait::No) => owner.press("power-off"),
            Self::Adjust(setting, by) => owner.adjust(setting, by),
            Self::Toggle(setting) => owner.toggle(setting),
            Self::Key(key) => owner.press(key),
            _ => panic!("no front asks for {self:?}"),
        };
        ticket.result().await.map(Answer::Done)
    }

    async fn by_script(self, projector: AsyncProjector) -> Result<Answer> {
        Ok(Answer::Done(match self {
            Self::Plan { .. } => {
                return match projector.apply(&self.to_plan()).await {
                    Err(failure) if failure.report().entries().is_empty() => Err(failure.into()),
                    applied => Ok(Answer::Report(applied.unwrap_or_else(|failure| failure.report().clone()))),
                };
            }
            Self::Set(setting, value) => projector.set(setting, value).await.map(|()| None)?,
            Self::Get(setting) => Some(projector.get(setting).await?),
            Self::Power("on", wait) => projector.power_on(wait).await.map(|()| None)?,
            Self::Power(_, wait) => projector.power_off(wait).await.map(|()| None)?,
            Self::Adjust(setting, by) => projector.adjust(setting, by).await?,
            Self::Toggle(setting) => projector.toggle(setting).await?,
            Self::Key(key) => projector.send(key, &[]).await?,
        }))
    }

    fn to_plan(&self) -> Plan {
        let Self::Plan { targets, deadline, wait_for_power } = self else { return Plan::new() };
        let plan =
            targets.iter().fold(Plan::new(), |plan, (name, value)| plan.set(name, value.clone())).deadline(*deadline);
        wait_for_power.iter().copied().fold(plan, Plan::await_power_for)
    }
}

/// What a caller was told about one setting.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reported {
    Success,
    Pending,
    /// It failed for good, or was skipped.
    NotDone,
    /// It may have run, or the caller left.
    Unknown,
}

impl Answer {
    pub fn about(&self, setting: &str) -> Reported {
        let failure = |error: &Error| if error.may_have_run() { Reported::Unknown } else { Reported::NotDone };
        match self {
            Self::Done(_) => Reported::Success,
            Self::Pending => Reported::Pending,
            Self::Failed(error) => failure(error),
            Self::Report(report) => match report.outcome(setting) {
                Some(Outcome::Failed(error)) => failure(error),
                None | Some(Outcome::Skipped(_)) => Reported::NotDone,
                Some(_) => Reported::Success,
            },
        }
    }
}
