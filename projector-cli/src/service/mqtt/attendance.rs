//! Keeps each projector on the broker, one connection after another.

use super::arrival::{self, End, Ownership};
use super::broker::Broker;
use super::link::{Heard, Link};
use super::presence::Presence;
use super::session;
use crate::output::print;
use crate::service::mark::Mark;
use crate::service::memory::Standing;
use crate::service::served::Served;
use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;
use tokio::sync::watch;
use tokio::time::sleep;

const ASK_AGAIN_AFTER: Duration = Duration::from_secs(10);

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
            tokio::spawn(run(presence));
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

async fn run(mut presence: Presence) {
    loop {
        let pause = match presence.standing() {
            Some(Standing::Lost { computer, mark }) => stand_aside(&mut presence, &computer, &mark).await,
            Some(Standing::Held { mark }) => connect(&mut presence, Mark::read(&mark)).await,
            None => connect(&mut presence, None).await,
        };
        sleep(pause).await;
    }
}

/// Gives the pause before the next connection.
async fn connect(presence: &mut Presence, held: Option<Mark>) -> Duration {
    let mut link = Link::open(&presence.broker, Some(presence.topics.availability()));
    let Err(end) = attend(presence, &mut link, held).await;
    match end {
        End::Lost(lost) => presence.note_loss(lost),
        End::Refused(cause) => {
            presence.report_absence(cause);
            ASK_AGAIN_AFTER
        }
        End::Outranked { computer, mark } => {
            presence.set_standing(Standing::Lost { computer, mark });
            // Its last will would mark the owner's projector offline.
            link.leave().await;
            Duration::ZERO
        }
    }
}

async fn attend(presence: &mut Presence, link: &mut Link, held: Option<Mark>) -> Result<Infallible, End> {
    let ownership = Ownership::new(Mark::ours(&presence.served.target), held);
    let arrival = arrival::arrive(link, &presence.topics, ownership).await?;
    let _ = presence.may_announce.wait_for(|may| *may).await;
    session::run(presence, link, arrival).await
}

/// Waits, however long the owner is away, for `take-over` to make a new mark for this installation.
async fn stand_aside(presence: &mut Presence, computer: &str, lost_to: &str) -> Duration {
    presence.report_rival(computer);
    let (mut link, ours) = (Link::open(&presence.broker, None), Mark::ours(&presence.served.target));
    link.sender().subscribe(presence.topics.owner()).await;
    // A rival that started with us may be writing its mark just now.
    let is_handed_over = |payload: &str| {
        payload != lost_to
            && Mark::read(payload).is_some_and(|mark| mark.is_handed_over && mark.is_same_installation(&ours))
    };
    let mut unchecked = presence.standing();
    while let Ok(heard) = link.hear().await {
        // The mark may have come and gone while there was no connection.
        if let Some(held) =
            unchecked.take().and_then(|lost| lost.saved_since(&presence.served.target, &presence.topics.place))
        {
            presence.set_standing(held);
            return Duration::ZERO;
        }
        if let Heard::Message(message) = heard
            && is_handed_over(&message.payload)
        {
            presence.set_standing(Standing::Held { mark: message.payload });
            return Duration::ZERO;
        }
    }
    ASK_AGAIN_AFTER
}
