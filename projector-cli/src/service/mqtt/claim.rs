//! Two services that give their projectors the same topics would both obey every command. So each says who it is
//! before it announces one, and the one that started later stands aside.

use std::sync::OnceLock;
use std::time::{SystemTime, UNIX_EPOCH};

/// This service's start time, a random number and its computer's name. The earlier start sorts first.
pub fn ours() -> &'static str {
    static CLAIM: OnceLock<String> = OnceLock::new();
    CLAIM.get_or_init(|| {
        let started = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_millis();
        format!("{started:016} {:08x} {}", random(), gethostname::gethostname().to_string_lossy())
    })
}

pub fn random() -> u32 {
    getrandom::u32().unwrap_or_else(|_| std::process::id())
}

/// Another service's claim to the same topics.
pub enum Rival {
    /// It has the better claim, and this is its computer's name.
    Senior(String),
    Junior,
}

/// Nothing for our own claim, and for what is no claim.
pub fn judge(claim: &str) -> Option<Rival> {
    let [started, _, computer] = claim.splitn(3, ' ').collect::<Vec<_>>().try_into().ok()?;
    started.parse::<u64>().ok().filter(|_| claim != ours())?;
    Some(if claim < ours() { Rival::Senior(computer.chars().take(64).collect()) } else { Rival::Junior })
}
