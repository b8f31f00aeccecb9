//! The bid that a service publishes for a projector's topics.

use crate::service::topic_owner::{OwnerRecord, Rank, computer_name, printable_name};
use serde::{Deserialize, Serialize};
use std::sync::LazyLock;

pub fn random() -> u32 {
    getrandom::u32().unwrap_or_else(|_| std::process::id())
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Process {
    /// In milliseconds since 1970.
    started_at: i64,
    random: u32,
}

static THIS_PROCESS: LazyLock<Process> =
    LazyLock::new(|| Process { started_at: chrono::Utc::now().timestamp_millis(), random: random() });

/// The least wins.
#[derive(PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Bid {
    rank: Rank,
    process: Process,
    computer: String,
}

impl Bid {
    fn ours(held: Option<&OwnerRecord>) -> Self {
        let rank = held.map_or(Rank::NoRecord { started_at: THIS_PROCESS.started_at }, OwnerRecord::rank);
        Self { rank, process: *THIS_PROCESS, computer: computer_name() }
    }
}

/// This service's bid, as a payload.
pub fn bid(held: Option<&OwnerRecord>) -> String {
    serde_json::to_string(&Bid::ours(held)).unwrap_or_default()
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
    let (theirs, ours): (Bid, Bid) = (serde_json::from_str(received).ok()?, Bid::ours(held));
    let computer = printable_name(&theirs.computer);
    if theirs.process == ours.process {
        None
    } else if theirs > ours {
        Some(Rival::Weaker)
    } else if held.is_some() && theirs.rank == ours.rank {
        Some(Rival::SameClaim { computer })
    } else {
        Some(Rival::Stronger { computer })
    }
}
