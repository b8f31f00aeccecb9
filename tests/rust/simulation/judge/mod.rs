//! Checks a history against the promises in `docs/architecture.md`.
//!
//! Each check gives a verdict for every case that it applies to. Where a stated limit of the engine or a gap in the
//! record keeps a case from being judged in full, the verdict names that cause, and `statistics` caps how often it may.

mod answers;
mod commands;
mod deadlines;
mod evidence;
mod failures;
mod fairness;
mod final_values;
mod limits;
mod order;
mod picture_values;
mod power_safety;
mod statistics;
mod superseding;
mod tests;
mod verdict;

use super::history::History;
use super::unit::Conduct;
pub use statistics::Statistics;
use verdict::Findings;

/// Gives the breaches, and counts the rest.
pub fn judge(history: &History, statistics: &mut Statistics) -> Vec<String> {
    if history.is_stuck {
        return vec![format!("promise 6: something is still waiting at {:.3?}", history.ended.time)];
    }
    statistics.count_calls(history);
    let mut findings = Findings { statistics, breaches: Vec::new() };
    answers::check(history, &mut findings);
    picture_values::check(history, &mut findings);
    if history.unit.conduct == Conduct::Unreliable {
        return findings.breaches;
    }
    commands::check(history, &mut findings);
    deadlines::check(history, &mut findings);
    failures::check(history, &mut findings);
    fairness::check(history, &mut findings);
    final_values::check(history, &mut findings);
    order::check(history, &mut findings);
    power_safety::check(history, &mut findings);
    findings.breaches
}
