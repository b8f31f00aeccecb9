//! The start of a connection. Nothing is retained or obeyed until the broker is known to pass our messages, and the
//! topics to be ours.

use super::claim::{self, Rival};
use super::link::{Heard, Link, Lost, Message};
use super::topics::Topics;
use crate::service::mark::Mark;
use projector_core::vocabulary::POWER;
use std::collections::VecDeque;
use std::time::Duration;
use tokio::time::{Instant, timeout_at};

/// For a rival's answer, and for a broker that sends what it has retained after it confirms a subscription.
const LISTEN_FOR: Duration = Duration::from_secs(1);
/// A message of our own that has not come back by then has been dropped.
pub const ECHO_WITHIN: Duration = Duration::from_secs(5);

/// Why a connection is over.
pub enum End {
    Lost(Lost),
    /// The broker does not allow something that is needed. This is the cause and the mend.
    Refused(String),
    /// The topics are another installation's.
    Outranked {
        computer: String,
        mark: String,
    },
}

impl From<Lost> for End {
    fn from(lost: Lost) -> Self {
        Self::Lost(lost)
    }
}

pub fn dropped(topic: &str, topics: &Topics) -> End {
    End::Refused(format!("it drops messages on {topic}; let this user read and write {}/#", topics.base))
}

/// What is known of the topics' owner.
pub struct Ownership {
    ours: Mark,
    /// The mark by which this installation has the topics, from the broker or from memory.
    held: Option<Mark>,
    /// The broker has that mark.
    is_retained: bool,
}

impl Ownership {
    pub fn new(ours: Mark, remembered: Option<Mark>) -> Self {
        Self { held: remembered.map(|mark| mark.renewed_as(&ours)), ours, is_retained: false }
    }

    /// Our mark, and whether the broker has to be given it.
    pub fn settle(&mut self) -> (String, bool) {
        let mark = self.held.get_or_insert_with(|| self.ours.clone());
        (mark.payload(), !std::mem::replace(&mut self.is_retained, true))
    }

    async fn claim(&self, link: &Link, topics: &Topics) {
        link.sender().tell(topics.claim(), claim::claim(self.held.as_ref())).await;
    }

    /// Takes in marks and claims, and answers a rival who has to give way.
    pub async fn defend(&mut self, link: &Link, topics: &Topics, message: &Message) -> Result<(), End> {
        if message.topic == topics.owner() {
            let found = Mark::read(&message.payload);
            match &found {
                Some(mark) if mark.is_same_installation(&self.ours) => self.held = Some(mark.renewed_as(&self.ours)),
                Some(mark) if self.held.as_ref().is_none_or(|held| mark.rank() <= held.rank()) => {
                    return Err(End::Outranked { computer: mark.computer(), mark: message.payload.clone() });
                }
                _ => {}
            }
            self.is_retained = found.is_some() && found == self.held;
        } else if message.topic == topics.claim() && !message.is_retained {
            match claim::judge(&message.payload, self.held.as_ref()) {
                Some(Rival::Senior(computer)) => {
                    let mark = self.held.as_ref().map(Mark::payload).unwrap_or_default();
                    return Err(End::Outranked { computer, mark });
                }
                Some(Rival::Junior) => self.claim(link, topics).await,
                None => {}
            }
        }
        Ok(())
    }
}

pub struct Arrival {
    pub ownership: Ownership,
    /// What an earlier run has announced.
    pub earlier_discovery: Option<String>,
    /// Home Assistant's topics that may not be read. The projector can be controlled without them.
    pub unreadable: Vec<String>,
}

pub async fn arrive(link: &mut Link, topics: &Topics, ownership: Ownership) -> Result<Arrival, End> {
    let needed = [
        topics.owner(),
        topics.claim(),
        topics.availability(),
        topics.value(POWER),
        topics.change("+"),
        topics.command(),
    ];
    let mut unconfirmed: VecDeque<_> =
        needed.iter().chain([&topics.discovery]).chain(&topics.births).cloned().collect();
    for topic in &unconfirmed {
        link.sender().subscribe(topic.clone()).await;
    }
    let mut arrival = Arrival { ownership, earlier_discovery: None, unreadable: Vec::new() };
    while let Some(topic) = unconfirmed.front() {
        match link.hear().await? {
            Heard::Subscribed { is_granted: false } if needed.contains(topic) => {
                return Err(End::Refused(format!(
                    "it refuses a subscription to {topic}; let this user read and write {}/#",
                    topics.base
                )));
            }
            Heard::Subscribed { is_granted } => {
                arrival.unreadable.extend(unconfirmed.pop_front().filter(|_| !is_granted))
            }
            Heard::Message(message) => arrival.take_in(link, topics, message).await?,
        }
    }
    arrival.listen(link, topics).await?;
    Ok(arrival)
}

impl Arrival {
    async fn take_in(&mut self, link: &Link, topics: &Topics, message: Message) -> Result<(), End> {
        self.ownership.defend(link, topics, &message).await?;
        if message.topic == topics.discovery {
            self.earlier_discovery = Some(message.payload);
        }
        Ok(())
    }

    /// mosquitto grants every subscription and drops what is not allowed, so only our own messages can show that.
    async fn listen(&mut self, link: &mut Link, topics: &Topics) -> Result<(), End> {
        let mut unheard = vec![topics.claim(), topics.probe(), topics.change(POWER), topics.command()];
        self.ownership.claim(link, topics).await;
        for topic in &unheard[1..] {
            link.sender().tell(topic.clone(), String::new()).await;
        }
        let start = Instant::now();
        while let Ok(heard) =
            timeout_at(start + if unheard.is_empty() { LISTEN_FOR } else { ECHO_WITHIN }, link.hear()).await
        {
            if let Heard::Message(message) = heard? {
                unheard.retain(|topic| *topic != message.topic);
                self.take_in(link, topics, message).await?;
            }
        }
        unheard
            .first()
            .map_or(Ok(()), |topic| Err(dropped(&topic.replace(&topics.probe(), &topics.change("+")), topics)))
    }
}
