//! One projector on the broker, over all its connections: when to try again, and what to say of a failure.

use super::arrival::{self, End, Ownership};
use super::broker::Broker;
use super::claim::Mark;
use super::link::{Heard, Link, Lost};
use super::session;
use super::topics::Topics;
use crate::output::print;
use crate::service::memory::Standing;
use crate::service::served::Served;
use log::{info, warn};
use projector_core::owner::Notice;
use std::collections::HashSet;
use std::convert::Infallible;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;
use tokio::sync::{Notify, mpsc, watch};
use tokio::time::sleep;

const RECONNECT_AFTER: Duration = Duration::from_secs(2);
const ASK_AGAIN_AFTER: Duration = Duration::from_secs(10);
const MAX_FAILURES: usize = 64;

/// All the projectors on one broker.
pub struct Service {
    lines: Vec<String>,
    may_announce: watch::Sender<bool>,
}

impl Service {
    /// It connects, but announces nothing yet. It must be called within the runtime.
    pub fn start(broker: Broker, all: &[Served]) -> Self {
        let (broker, may_announce) = (Arc::new(broker), watch::Sender::new(false));
        let start = |served: &Served| {
            let presence = Presence::new(broker.clone(), served.clone(), may_announce.subscribe());
            let line = format!("{}: MQTT under {}", served.title(), presence.topics.base);
            tokio::spawn(presence.run());
            line
        };
        Self { lines: all.iter().map(start).collect(), may_announce }
    }

    pub fn announce(&self) {
        // A service goes on even if nobody reads its output.
        let _ = print(self.lines.join("\n"));
        self.may_announce.send_replace(true);
    }
}

/// A broker with a limit on packets hangs up at the announcement, which is by far the largest.
#[derive(Clone, Copy)]
pub enum Announcing {
    Settled,
    /// With its size, and how many connections in a row have ended just after it.
    Sent {
        size: usize,
        losses: u8,
    },
    /// It is left out, so that the projector can be served at all.
    TooLarge,
}

impl Announcing {
    pub fn note_sent(&mut self, size: usize) {
        *self = Self::Sent { size, losses: if let Self::Sent { losses, .. } = self { *losses } else { 0 } };
    }

    /// Gives its size.
    pub fn give_up_waiting(&mut self) -> usize {
        if let Self::Sent { size, .. } = std::mem::replace(self, Self::Settled) { size } else { 0 }
    }
}

pub struct Presence {
    broker: Arc<Broker>,
    pub served: Served,
    pub topics: Topics,
    pub state_changed: Arc<Notify>,
    pub failures: mpsc::Receiver<String>,
    pub announcing: Announcing,
    may_announce: watch::Receiver<bool>,
    /// The connections in a row that have ended before the projector was served.
    losses: u32,
    /// What has been said of the broker for this projector. It is said once.
    warnings: HashSet<String>,
    /// The log has said that it is not served.
    is_reported_absent: bool,
}

impl Presence {
    fn new(broker: Arc<Broker>, served: Served, may_announce: watch::Receiver<bool>) -> Self {
        let (state_changed, (failed, failures)) = (Arc::new(Notify::new()), mpsc::channel(MAX_FAILURES));
        let changed = state_changed.clone();
        served.owner.subscribe(move |notice| match notice {
            Notice::Failed { setting, error, .. } => drop(failed.try_send(format!("{setting}: {error}"))),
            _ => changed.notify_one(),
        });
        let (topics, announcing, warnings) = (Topics::new(&broker, &served.name), Announcing::Settled, HashSet::new());
        Self {
            broker,
            served,
            topics,
            state_changed,
            failures,
            announcing,
            may_announce,
            losses: 0,
            warnings,
            is_reported_absent: false,
        }
    }

    async fn run(mut self) {
        loop {
            let standing = self.served.journal().standing(&self.place());
            let pause = match standing {
                Some(Standing::Lost { computer, mark }) => self.stand_aside(&computer, &mark).await,
                Some(Standing::Held { mark }) => self.connect(Mark::read(&mark)).await,
                None => self.connect(None).await,
            };
            sleep(pause).await;
        }
    }

    fn place(&self) -> String {
        format!("{} on {}", self.topics.base, self.broker.shown())
    }

    pub fn set_standing(&self, standing: Standing) {
        self.served.journal().set_standing(self.place(), standing);
    }

    /// Gives the pause before the next connection.
    async fn connect(&mut self, held: Option<Mark>) -> Duration {
        let mut link = Link::open(&self.broker, Some(self.topics.availability()));
        let Err(end) = self.attend(&mut link, held).await;
        match end {
            End::Lost(lost) => self.note_loss(lost),
            End::Refused(cause) => {
                self.report_absence(cause);
                ASK_AGAIN_AFTER
            }
            End::Outranked { computer, mark } => {
                self.set_standing(Standing::Lost { computer, mark });
                // Its last will would mark the owner's projector offline.
                link.leave().await;
                Duration::ZERO
            }
        }
    }

    async fn attend(&mut self, link: &mut Link, held: Option<Mark>) -> Result<Infallible, End> {
        let ownership = Ownership::new(Mark::ours(&self.served.target), held);
        let arrival = arrival::arrive(link, &self.topics, ownership).await?;
        let _ = self.may_announce.wait_for(|may| *may).await;
        session::run(self, link, arrival).await
    }

    /// Waits, however long the owner is away, for `take-over` to make a new mark for this installation.
    async fn stand_aside(&mut self, computer: &str, lost_to: &str) -> Duration {
        self.report_rival(computer);
        let (mut link, ours) = (Link::open(&self.broker, None), Mark::ours(&self.served.target));
        link.sender().subscribe(self.topics.owner()).await;
        // A rival that started with us may be writing its mark just now.
        let is_handed_over = |payload: &str| {
            payload != lost_to
                && Mark::read(payload).is_some_and(|mark| mark.is_handed_over && mark.is_same_installation(&ours))
        };
        while let Ok(heard) = link.hear().await {
            if let Heard::Message(message) = heard
                && is_handed_over(&message.payload)
            {
                self.set_standing(Standing::Held { mark: message.payload });
                return Duration::ZERO;
            }
        }
        ASK_AGAIN_AFTER
    }

    /// A message of ours has come back.
    pub fn note_echo(&mut self, topic: &str) {
        if topic == self.topics.discovery {
            self.announcing = Announcing::Settled;
        } else if topic == self.topics.availability() {
            self.losses = 0;
            self.broker.report_success();
            if std::mem::take(&mut self.is_reported_absent) {
                self.warnings.clear();
                info!("{} is served over MQTT now", self.served.name);
            }
        }
    }

    /// One loss is not worth a word: the broker may be restarting.
    fn note_loss(&mut self, lost: Lost) -> Duration {
        self.losses = self.losses.saturating_add(1);
        match (self.announcing, lost.was_accepted) {
            (Announcing::Sent { size, losses: 0 }, true) => self.announcing = Announcing::Sent { size, losses: 1 },
            (Announcing::Sent { size, .. }, true) => {
                self.announcing = Announcing::TooLarge;
                self.warn_once(format!(
                    "it hangs up at the announcement on {}, so Home Assistant cannot find it; let this user write that \
                     topic, and allow packets of {} KB with max_packet_size",
                    self.topics.discovery,
                    size / 1000 + 2
                ));
            }
            _ => {
                // It may come back with other limits.
                self.announcing = Announcing::Settled;
                match (self.losses, self.broker.connections.load(Relaxed)) {
                    (1, _) => {}
                    (_, 0) => self.broker.report_trouble(&lost.cause, &self.served.name, &self.topics.base),
                    _ => self.report_absence(lost.cause),
                }
            }
        }
        RECONNECT_AFTER
    }

    pub fn warn_once(&mut self, cause: String) {
        if self.warnings.insert(cause.clone()) {
            warn!("{}: {}: {cause}", self.served.name, self.broker.shown());
        }
    }

    fn report_absence(&mut self, cause: String) {
        self.is_reported_absent = true;
        self.warn_once(format!("{cause}. {} is not served until then", self.topics.base));
    }

    fn report_rival(&mut self, computer: &str) {
        self.is_reported_absent = true;
        if self.warnings.insert("rival".into()) {
            warn!(
                "{} is not served over MQTT, because a service on {computer:?} has the same topics; give the projector \
                 another name in a rooms file, or give --mqtt-prefix. If it has moved here, run `projector take-over`",
                self.topics.base
            );
        }
    }
}
