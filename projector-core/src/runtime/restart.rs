//! Keeps a service's pending requests in the port's record, and resumes those that an earlier service has left there.

use super::backend::Backend;
use super::cancel_token::CancelToken;
use super::dispatcher::Dispatcher;
use super::peers::Peers;
use super::stored_requests::{RequestStore, ResumeHandler, ResumedRequest, StoredRequest};
use super::ticket::Ticket;
use crate::engine::{
    Action, Call, CallEvent, CallId, CallState, Impact, Order, Origin, ReplyPolicy, UnfinishedPlan, check,
};
use crate::time::Time;
use crate::{Error, ErrorKind};
use std::collections::BTreeMap;

impl Dispatcher {
    pub(super) fn resume_left_requests(&mut self, backend: &mut dyn Backend, peers: &mut dyn Peers, now: Time) {
        let RequestStore::Awaiting(handler) = &mut self.request_store else { return };
        let first_look = handler.first_look.take();
        if let Some(left) = peers.take_left_requests()
            && let RequestStore::Awaiting(mut handler) =
                std::mem::replace(&mut self.request_store, RequestStore::Keeping(BTreeMap::new()))
        {
            let had_any = !left.requests.is_empty();
            for request in left.requests {
                let failure = request.reason_not_to_resume(left.latest_until, now).or_else(|| self.overtaken(&request));
                self.resume((request, failure), left.latest_until, &mut handler, (backend, peers), now);
            }
            if had_any && !self.store_requests(backend, peers, now) {
                peers.record_requests(Vec::new(), now);
            }
        }
        if let Some(resolver) = first_look {
            resolver.resolve(Ok(()));
        }
    }

    /// If the port was missing at the start, this service may have had calls since. Only another call for the power
    /// replaces a power-off.
    fn overtaken(&self, request: &StoredRequest) -> Option<Error> {
        let switches_off = check(self.model, &Action::Apply(request.plan.clone())) == Ok(Impact::SwitchesOff);
        let least_that_replaces = if switches_off { Impact::SwitchesOn } else { Impact::Changes };
        (self.greatest_impact >= least_that_replaces)
            .then(|| Error::superseded("a later request was made while the port was missing"))
    }

    fn resume(
        &mut self,
        (request, failure): (StoredRequest, Option<Error>),
        latest_until: Option<Time>,
        handler: &mut ResumeHandler,
        (backend, peers): (&mut dyn Backend, &mut dyn Peers),
        now: Time,
    ) {
        let StoredRequest { label, mut plan, ended, made_at, deadline, power_taken_at } = request;
        let (report, mut caller) = Ticket::of_call(CancelToken::default(), CallEvent::into_report);
        caller.label = Some(label.clone());
        (handler.on_request)(ResumedRequest { label, plan: plan.clone(), report });

        let waited = now.since(made_at);
        plan.options.wait_for_power = plan.options.wait_for_power.map(|limit| limit.saturating_sub(waited));
        let call = Call {
            reply_policy: ReplyPolicy::Promptly,
            order: Order::Independent,
            waited,
            pending_until: Some(deadline),
            power_taken_at,
            origin: Origin { driver: peers.driver_id(), resumed_from: latest_until },
            ..Call::new(Action::Apply(plan), self.options.link_options())
        };
        let id = self.add_call(call, caller, now);
        if let Some(in_flight) = self.in_flight.get_mut(&id) {
            (in_flight.is_detached, in_flight.ended_earlier) = (true, ended);
        }
        match failure {
            Some(why) => self.fail(id, why, now),
            None => self.submit(id, backend, peers, now),
        }
    }

    /// Brings the record up to date, and says whether it has changed. Call it before any caller is told anything.
    ///
    /// A power-off is stored from the start, since PJLink acknowledges one that is still on its way.
    pub(super) fn store_requests(&mut self, backend: &dyn Backend, peers: &mut dyn Peers, now: Time) -> bool {
        let RequestStore::Keeping(stored) = &mut self.request_store else { return false };
        let mut current = BTreeMap::new();
        for unfinished in backend.unfinished_plans() {
            let Some(in_flight) = self.in_flight.get(&unfinished.call) else { continue };
            let (Some(label), Action::Apply(plan)) = (&in_flight.caller.label, &in_flight.call.action) else {
                continue;
            };
            if unfinished.state != CallState::Detached && in_flight.impact != Impact::SwitchesOff {
                continue;
            }
            let mut plan = plan.clone();
            let is_left =
                |name: &str| self.model.setting(name).is_some_and(|it| unfinished.settings.contains(&it.name()));
            plan.values.retain(|(name, _)| is_left(name));
            let ended = [in_flight.ended_earlier.clone(), unfinished.ended].concat();
            let UnfinishedPlan { made_at, deadline, power_taken_at, .. } = unfinished;
            current.insert(
                unfinished.call,
                StoredRequest { label: label.clone(), plan, ended, made_at, deadline, power_taken_at },
            );
        }
        // Closing ends the pending calls here, but leaves them for the next service.
        for id in &self.left_for_restart {
            current.extend(stored.get(id).map(|request| (*id, request.clone())));
        }
        let is_stored =
            |(id, request): (&CallId, &StoredRequest)| stored.get(id).is_some_and(|it| it.is_same_version(request));
        if current.len() == stored.len() && current.iter().all(is_stored) {
            return false;
        }
        peers.record_requests(current.values().cloned().collect(), now);
        *stored = current;
        true
    }

    /// Ends the pending calls of an owner that is closing.
    pub(super) fn end_pending_calls(&mut self, backend: &mut dyn Backend) {
        let detached = self.in_flight.keys().filter(|id| backend.call_state(**id) == Some(CallState::Detached));
        for id in detached.copied().collect::<Vec<_>>() {
            let message = if matches!(&self.request_store, RequestStore::Keeping(stored) if stored.contains_key(&id)) {
                self.left_for_restart.push(id);
                "the service stopped while it was pending; only a restart within its deadline, without a reboot, resumes it"
            } else {
                "it was still pending when the line was closed"
            };
            backend.cancel(id, &Error::new(ErrorKind::Link, message));
        }
    }
}
