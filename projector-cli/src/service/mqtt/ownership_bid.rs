//! Whose a projector's topics are. Two services with the same topics would both obey every command.
//!
//! The broker retains the owner's *mark*, which outlasts the owner's absence, and the owner remembers it in case the
//! broker forgets. Services that run at the same time also tell each other their *claim*, which settles what marks
//! cannot: a first start, and a rival of an earlier release.

use crate::service::topic_owner::{OwnerRecord, computer_name, display_name};
use std::sync::OnceLock;

pub fn random() -> u32 {
    getrandom::u32().unwrap_or_else(|_| std::process::id())
}

/// This service's start time, and a word that is its own and sorts by that time.
fn start() -> &'static (i64, String) {
    static START: OnceLock<(i64, String)> = OnceLock::new();
    START.get_or_init(|| {
        let now = chrono::Utc::now().timestamp_millis();
        (now, format!("{now:012x}{:08x}", random()))
    })
}

/// The mark's rank or else the start time, this service's word, and its computer's name. The better claim sorts first.
pub fn bid(held: Option<&OwnerRecord>) -> String {
    let (started, word) = start();
    format!("{:016} {word} {}", held.map_or(*started, OwnerRecord::rank).max(0), computer_name())
}

/// Another service's claim to the same topics.
pub enum Rival {
    /// It has the better claim, and this is its computer's name.
    Stronger(String),
    Weaker,
}

/// Nothing for our own claim, and for what is no claim.
pub fn compare(theirs: &str, held: Option<&OwnerRecord>) -> Option<Rival> {
    let [rank, word, computer] = theirs.splitn(3, ' ').collect::<Vec<_>>().try_into().ok()?;
    rank.parse::<u64>().ok().filter(|_| word != start().1)?;
    Some(if *theirs < *bid(held) { Rival::Stronger(display_name(computer)) } else { Rival::Weaker })
}
