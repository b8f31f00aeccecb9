//! The bid that a service publishes for a projector's topics: `RANK PROCESS-ID COMPUTER`.
//!
//! Bids are compared as text, and the one that sorts first wins.

use crate::service::topic_owner::{OwnerRecord, computer_name, printable_name};
use std::sync::OnceLock;

pub fn random() -> u32 {
    getrandom::u32().unwrap_or_else(|_| std::process::id())
}

struct ProcessIdentity {
    /// In milliseconds since 1970.
    started_at: i64,
    /// Unique to this process. Such ids sort by their start time.
    id: String,
}

fn this_process() -> &'static ProcessIdentity {
    static IDENTITY: OnceLock<ProcessIdentity> = OnceLock::new();
    IDENTITY.get_or_init(|| {
        let now = chrono::Utc::now().timestamp_millis();
        ProcessIdentity { started_at: now, id: format!("{now:012x}{:08x}", random()) }
    })
}

/// This service's bid. Its rank is that of the record that it holds, or else its start time.
pub fn bid(held: Option<&OwnerRecord>) -> String {
    let ProcessIdentity { started_at, id } = this_process();
    let rank = held.map_or(*started_at, OwnerRecord::rank).max(0);
    format!("{rank:016} {id} {}", computer_name())
}

/// Another service that bids for the same topics.
pub enum Rival {
    Stronger {
        computer: String,
    },
    /// It has the same claim, as from the same state folder, and has started earlier.
    SameClaim {
        computer: String,
    },
    Weaker,
}

/// Compares a received bid with ours. Returns `None` if it is our own, or is malformed.
pub fn compare(received: &str, held: Option<&OwnerRecord>) -> Option<Rival> {
    let (rank, rest) = received.split_once(' ')?;
    let (id, computer) = rest.split_once(' ')?;
    if rank.parse::<u64>().is_err() || id == this_process().id {
        return None;
    }
    let (ours, computer) = (bid(held), printable_name(computer));
    if received >= ours.as_str() {
        Some(Rival::Weaker)
    } else if held.is_some() && ours.split(' ').next() == Some(rank) {
        Some(Rival::SameClaim { computer })
    } else {
        Some(Rival::Stronger { computer })
    }
}
