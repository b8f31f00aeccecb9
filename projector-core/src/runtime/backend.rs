//! What runs a dispatcher's calls: this process's engine, or a service's.

use crate::Error;
use crate::engine::{Call, CallEvent, CallId, CallState, DeviceSnapshot, Engine, PollSet, State, UnfinishedPlan};
use crate::time::Time;

pub(crate) enum Update {
    State(State),
    Call(CallId, CallEvent),
    /// A request has failed, whoever made it.
    SettingFailed(&'static str, Error),
}

/// It keeps the state of each call, from `submit` until the call's last event.
pub(crate) trait Backend {
    fn submit(&mut self, id: CallId, call: &Call, wants_progress: bool, now: Time);

    fn cancel(&mut self, id: CallId, why: &Error);

    fn call_state(&self, id: CallId) -> Option<CallState>;

    fn set_polls(&mut self, wanted: &PollSet, now: Time);

    /// Whether a command of this call may have reached the projector.
    fn may_have_run(&self, id: CallId) -> bool;

    fn merge(&mut self, other: &DeviceSnapshot, now: Time);

    /// A service keeps those that it runs for this driver.
    fn unfinished_plans(&self) -> Vec<UnfinishedPlan> {
        Vec::new()
    }

    /// Whether the calls that are left can stand still for a while.
    fn can_pause(&self) -> bool;

    /// What has happened since the last time. A new state comes before the events that it explains.
    fn take_updates(&mut self, wants_state: bool, now: Time) -> Vec<Update>;
}

impl Backend for Engine {
    fn submit(&mut self, id: CallId, call: &Call, _wants_progress: bool, now: Time) {
        self.submit(id, call, now);
    }

    fn cancel(&mut self, id: CallId, why: &Error) {
        self.cancel(id, why);
    }

    fn call_state(&self, id: CallId) -> Option<CallState> {
        self.call_state(id)
    }

    fn set_polls(&mut self, wanted: &PollSet, now: Time) {
        self.set_polls(wanted, now);
    }

    fn may_have_run(&self, id: CallId) -> bool {
        self.has_sent(id)
    }

    fn merge(&mut self, other: &DeviceSnapshot, now: Time) {
        self.merge(other, now);
    }

    fn unfinished_plans(&self) -> Vec<UnfinishedPlan> {
        self.unfinished_plans()
    }

    fn can_pause(&self) -> bool {
        self.can_pause()
    }

    fn take_updates(&mut self, wants_state: bool, now: Time) -> Vec<Update> {
        self.expire(now);
        let events = self.take_events();
        let mut updates = Vec::new();
        if wants_state && (self.take_state_changed() || !events.is_empty()) {
            updates.push(Update::State(self.state()));
        }
        for (id, event) in events {
            updates.push(match event {
                CallEvent::SettingFailed(setting, error) => Update::SettingFailed(setting, error),
                event => Update::Call(id, event),
            });
        }
        updates
    }
}
