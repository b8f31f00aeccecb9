//! What is left of the plans that are running, for a service that has to outlast a restart.

use super::Scheduler;
use crate::Entry;
use crate::engine::call::{CallId, CallState};
use crate::time::Time;
use alloc::vec::Vec;

/// Of the calls that only repeat a later one, so many are listed. An older one loses its outcome, and nothing else.
const MAX_REPETITIONS: usize = 32;

pub(crate) struct UnfinishedPlan {
    pub call: CallId,
    pub state: CallState,
    pub settings: Vec<&'static str>,
    /// Its other settings.
    pub ended: Vec<Entry>,
    pub made_at: Time,
    pub deadline: Time,
    pub power_taken_at: Option<Time>,
}

impl Scheduler {
    pub fn unfinished_plans(&self) -> Vec<UnfinishedPlan> {
        let (mut plans, mut repetitions) = (Vec::new(), 0);
        for (&id, call) in self.queue.calls.iter().rev() {
            repetitions += usize::from(call.is_merged);
            let Some(report) = call.report.as_ref().filter(|_| !call.is_merged || repetitions <= MAX_REPETITIONS)
            else {
                continue;
            };
            let jobs: Vec<_> = self.queue.jobs.iter().filter(|job| job.serves(id) && job.ending.is_none()).collect();
            let Some(latest) = jobs.iter().map(|job| job.deadline).max_by_key(|deadline| deadline.end) else {
                continue;
            };
            let settings: Vec<_> = jobs.iter().filter_map(|job| job.setting_name()).collect();
            let ended = report.iter().filter(|entry| !settings.contains(&entry.setting)).cloned().collect();
            let (made_at, deadline) = (latest.start, latest.end);
            let power_taken_at = jobs.iter().find_map(|job| Some(job.as_power_job()?.taken?.at()));
            plans.push(UnfinishedPlan {
                call: id,
                state: call.state,
                settings,
                ended,
                made_at,
                deadline,
                power_taken_at,
            });
        }
        plans
    }
}
