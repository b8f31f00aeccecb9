//! Runs the calls of Python's objects one after the other, so that they never supersede each other.
//!
//! Only a read may pass a call that is waiting for the lamp. If the unit cannot answer it then, it runs again in its
//! place. Through a service, an object that is waiting for the lamp holds up no other object.

use super::backend::Backend;
use super::backlog::Submission;
use crate::engine::{Action, CallEvent, CallId, CallState, Impact};
use crate::time::Time;
use crate::timing::STARTED_TOGETHER;
use crate::{Error, Model};
use projector_table::vocabulary::POWER;
use std::collections::VecDeque;

/// A call's place in the order of arrival.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place(u64);

struct Queued {
    place: Place,
    may_pass: bool,
    submission: Submission,
}

struct Running {
    id: CallId,
    place: Place,
    object: Option<u64>,
    action: Action,
    is_change: bool,
    has_passed: bool,
}

#[derive(Default)]
pub(super) struct Sequencer {
    queued: VecDeque<Queued>,
    running: Vec<Running>,
    arrivals: u64,
    last_change_at: Option<Time>,
}

/// Whether a read has to wait for this change, because it is expected to show its result.
fn is_read_of_change(read: &Action, change: &Action, model: &Model) -> bool {
    let Action::Get(name) = read else { return false };
    let is_it = |other: &String| model.setting(other).map(|it| it.name()) == model.setting(name).map(|it| it.name());
    match change {
        _ if is_it(&POWER.into()) => false,
        Action::Set(name, _) | Action::Adjust(name, _) | Action::Toggle(name) => is_it(name),
        Action::Apply(plan) => plan.values.iter().any(|(name, _)| is_it(name)),
        Action::Send(..) | Action::Raw { .. } => true,
        _ => false,
    }
}

impl Sequencer {
    pub fn is_empty(&self) -> bool {
        self.queued.is_empty()
    }

    pub fn push(&mut self, submission: Submission, model: &Model) {
        self.arrivals += 1;
        // A script that starts a change and a read together expects the read to show the result.
        let follows_change = self.last_change_at.is_some_and(|at| submission.arrived_at < at + STARTED_TOGETHER);
        let may_pass = match &submission.call.action {
            Action::Get(name) if model.setting(name).is_some_and(|setting| setting.name() == POWER) => true,
            Action::Apply(_) | Action::Release => false,
            _ => submission.impact == Impact::Reads && !follows_change,
        };
        if submission.impact != Impact::Reads {
            self.last_change_at = Some(submission.arrived_at);
        }
        self.queued.push_back(Queued { place: Place(self.arrivals), may_pass, submission });
    }

    /// Fails the calls whose callers have left.
    pub fn drop_cancelled(&mut self) {
        while let Some(at) = self.queued.iter().position(|queued| queued.submission.caller.cancel_token.is_cancelled())
            && let Some(queued) = self.queued.remove(at)
        {
            queued.submission.fail(Error::interrupted());
        }
    }

    /// The next call that may start, which will have this id.
    pub fn take_next(&mut self, id: CallId, backend: &dyn Backend, model: &Model) -> Option<Submission> {
        let at = (0..self.queued.len()).find(|at| self.may_start(*at, backend, model))?;
        let Queued { place, submission, .. } = self.queued.remove(at)?;
        let (object, action) = (submission.caller.sequence, submission.call.action.clone());
        let has_passed = !self.running.is_empty() && submission.impact == Impact::Reads;
        self.running.push(Running {
            id,
            place,
            object,
            action,
            is_change: submission.impact != Impact::Reads,
            has_passed,
        });
        Some(submission)
    }

    fn may_start(&self, at: usize, backend: &dyn Backend, model: &Model) -> bool {
        let Queued { may_pass, submission, .. } = &self.queued[at];
        let waits_for_lamp =
            |running: &Running| running.is_change && backend.call_state(running.id) == Some(CallState::Waiting);
        let is_waiting =
            |object| self.running.iter().any(|running| running.object == object && waits_for_lamp(running));
        let is_in_sequence =
            |object| object == submission.caller.sequence || !backend.is_remote() || !is_waiting(object);
        let running = || self.running.iter().filter(|running| is_in_sequence(running.object));
        let earlier = || self.queued.range(..at).filter(|queued| is_in_sequence(queued.submission.caller.sequence));
        if running().next().is_none() {
            return earlier().next().is_none();
        }
        let depends_on = |change: &Action| is_read_of_change(&submission.call.action, change, model);
        *may_pass
            && running().all(|running| waits_for_lamp(running) && !depends_on(&running.action))
            && !earlier().any(|queued| depends_on(&queued.submission.call.action))
    }

    /// For the last event of a call. Gives its place if it is a read that has to run again.
    pub fn finish(&mut self, id: CallId, event: &CallEvent) -> Option<Place> {
        let ended = self.running.remove(self.running.iter().position(|running| running.id == id)?);
        let was_too_early =
            matches!(event, CallEvent::Done(Err(error)) if error.is_declined() || error.is_unanswered());
        if ended.has_passed && was_too_early { Some(ended.place) } else { None }
    }

    pub fn put_back(&mut self, place: Place, submission: Submission) {
        let at = self.queued.partition_point(|queued| queued.place < place);
        self.queued.insert(at, Queued { place, may_pass: false, submission });
    }
}
