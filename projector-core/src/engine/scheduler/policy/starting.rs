//! The rules for when a call starts.

use crate::engine::call::{Action, CallId, CallState, ClientId, Order, ReplyPolicy};
use crate::engine::job::Impact;
use crate::engine::scheduler::call_lists::{ListedCall, Stage};
use crate::engine::scheduler::queue::Queue;
use crate::time::Time;
use crate::timing::MAX_DEFAULT_DEADLINE;
use crate::{Model, Setting};
use alloc::{collections::VecDeque, vec::Vec};
use core::time::Duration;
use projector_table::vocabulary::POWER;

/// A client has at most this many calls running, because choosing a step takes longer with each.
pub const MAX_STARTED: usize = 256;

/// The rules for one client's list.
pub struct Rules<'a> {
    queue: &'a Queue,
    list: &'a VecDeque<ListedCall>,
    model: &'static Model,
    /// The objects that have a change which is waiting for the lamp.
    waiting_objects: Vec<u64>,
}

impl<'a> Rules<'a> {
    pub fn new(queue: &'a Queue, index: usize, model: &'static Model) -> Self {
        let list = &queue.lists.lists[index];
        let mut waiting_objects = Vec::new();
        for (id, _) in queue.calls.iter().filter(|(_, call)| call.state == CallState::Waiting) {
            if let Ok(position) = list.binary_search_by_key(id, |listed| listed.id)
                && list[position].impact != Impact::Reads
            {
                waiting_objects.extend(list[position].object());
            }
        }
        Self { queue, list, model, waiting_objects }
    }

    /// The position of the first call that may start, and its stage then.
    pub fn next_to_start(&self) -> Option<(usize, Stage)> {
        // Only a wait for the lamp lets a call start before the first in the list.
        let candidates = if self.waiting_objects.is_empty() { 1 } else { self.list.len() };
        (0..candidates).find_map(|position| Some((position, self.stage_on_start(position)?)))
    }

    /// `None` if the call at this position may not start now.
    pub fn stage_on_start(&self, position: usize) -> Option<Stage> {
        let listed = &self.list[position];
        match listed.call.order {
            _ if listed.stage != Stage::Queued => None,
            Order::Independent | Order::Kept if self.has_room(position) => Some(Stage::Started),
            Order::Sequential { .. } if self.predecessors(position).next().is_none() => Some(Stage::Started),
            Order::Sequential { may_pass: true, .. } if self.can_pass(position) => Some(Stage::Passing),
            _ => None,
        }
    }

    /// Calls beyond the limit start in order, as others end. Power-off finds room when nothing else does, and so does a
    /// request whose values only replace others.
    ///
    /// Example: a program sends 1,000 keys and then power-off. That goes out next, and the keys fail as superseded.
    fn has_room(&self, position: usize) -> bool {
        let listed = &self.list[position];
        let started = self.queue.calls.values().filter(|call| call.client == listed.call.client && !call.is_merged);
        if listed.impact == Impact::SwitchesOff
            || (is_refused_if_full(listed) && self.only_replaces(&listed.call.action))
        {
            return started.count() < 2 * MAX_STARTED;
        }
        self.list.range(..position).all(|earlier| earlier.object().is_some()) && started.count() < MAX_STARTED
    }

    fn only_replaces(&self, action: &Action) -> bool {
        let Action::Apply(plan) = action else { return false };
        let is_waiting = |name: &str| {
            let name = self.model.setting(name).map(Setting::name);
            self.queue.jobs.iter().any(|job| job.is_from_plan() && job.setting_name() == name)
        };
        plan.values.iter().all(|(name, _)| is_waiting(name))
    }

    /// A sequential call waits for its client's earlier ones. Through a service, an object that is waiting for the lamp
    /// holds up no other object.
    ///
    /// Example: a script sets the volume to 1, 2 and 3 at once. Each is written, and none fails.
    fn predecessors(&self, position: usize) -> impl Iterator<Item = &ListedCall> {
        let listed = &self.list[position];
        self.list.range(..position).filter(move |earlier| {
            let Some(object) = earlier.object() else { return false };
            let is_set_aside = listed.call.client != ClientId::LOCAL && self.waiting_objects.contains(&object);
            listed.object() == Some(object) || !is_set_aside
        })
    }

    /// A read passes changes that are waiting for the lamp, unless it is to show the result of one.
    ///
    /// Example: one thread waits for warm-up, and another reads the power.
    fn can_pass(&self, position: usize) -> bool {
        let mut has_met_waiting_change = false;
        for earlier in self.predecessors(position) {
            let is_waiting =
                earlier.impact != Impact::Reads && self.queue.state(earlier.id) == Some(CallState::Waiting);
            let is_queued_behind_one = earlier.stage == Stage::Queued && has_met_waiting_change;
            if !is_waiting && !is_queued_behind_one {
                return false;
            }
            if self.shows_result_of(&self.list[position].call.action, &earlier.call.action) {
                return false;
            }
            has_met_waiting_change |= is_waiting;
        }
        true
    }

    fn shows_result_of(&self, read: &Action, change: &Action) -> bool {
        let Action::Get(name) = read else { return false };
        let setting = |name: &str| self.model.setting(name).map(Setting::name);
        match change {
            _ if setting(name) == Some(POWER) => false,
            Action::Set(other, _) | Action::Adjust(other, _) | Action::Toggle(other) => setting(other) == setting(name),
            Action::Apply(plan) => plan.values.iter().any(|(other, _)| setting(other) == setting(name)),
            Action::Send(..) | Action::Raw { .. } => true,
            _ => false,
        }
    }
}

/// A request of a service's front end does not wait for room.
///
/// Example: a broken automation floods the service, and HTTP answers 503.
pub fn is_refused_if_full(listed: &ListedCall) -> bool {
    listed.call.order == Order::Independent && listed.call.reply_policy == ReplyPolicy::Promptly
}

/// A power-off that starts supersedes the earlier changes that have not, unless they only switch off too.
///
/// Example: a signal handler switches off while the script's own power-on is still queued.
pub fn is_superseded_by_power_off(queued: &ListedCall, power_off: CallId) -> bool {
    let asks_the_same = queued.impact == Impact::SwitchesOff && !matches!(queued.call.action, Action::Apply(_));
    queued.id < power_off && queued.impact != Impact::Reads && !asks_the_same
}

/// The deadline of a sequential call begins with its turn. That of any other includes its time in the list.
pub fn deadline_used(listed: &ListedCall, now: Time) -> Duration {
    if listed.object().is_some() { Duration::ZERO } else { listed.call.waited + now.since(listed.arrived_at) }
}

pub fn time_allowed(listed: &ListedCall) -> Duration {
    listed.call.action.explicit_deadline().unwrap_or(MAX_DEFAULT_DEADLINE)
}

/// When it fails if it has not started.
pub fn expiry(listed: &ListedCall) -> Option<Time> {
    if listed.object().is_some() { None } else { Some(listed.arrived_at - listed.call.waited + time_allowed(listed)) }
}
