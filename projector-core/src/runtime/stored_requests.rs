//! A service's pending requests, in the form in which they outlast it.

use super::ticket::{Resolver, Ticket};
use crate::engine::CallId;
use crate::time::Time;
use crate::{Entry, Error, ErrorKind, Plan, Report};
use std::collections::BTreeMap;

/// A request that was pending when an earlier owner of the port stopped.
#[derive(Debug)]
#[non_exhaustive]
pub struct ResumedRequest {
    /// What it was [given](crate::owner::Owner::request_and_keep) then.
    pub label: String,
    /// What is left of it.
    pub plan: Plan,
    /// What comes of the whole request. Dropping this withdraws nothing.
    pub report: Ticket<Report>,
}

#[derive(Clone)]
pub(crate) struct StoredRequest {
    pub label: String,
    /// The settings that have not ended.
    pub plan: Plan,
    pub ended: Vec<Entry>,
    pub made_at: Time,
    pub deadline: Time,
    /// When the unit acknowledged its power command.
    pub power_taken_at: Option<Time>,
}

/// The requests in a port's record.
pub(crate) struct LeftRequests {
    pub requests: Vec<StoredRequest>,
    /// They have outlasted every change that was accepted until then. `None` if the computer has restarted since.
    pub latest_until: Option<Time>,
}

pub(crate) struct ResumeHandler {
    pub on_request: Box<dyn FnMut(ResumedRequest) + Send>,
    /// Resolved once the record has been looked for.
    pub first_look: Option<Resolver<()>>,
}

#[derive(Default)]
pub(super) enum RequestStore {
    /// Any requests in the record are passed on as they are.
    #[default]
    Unused,
    /// Until this driver serves the port, and knows where its record is.
    Awaiting(ResumeHandler),
    /// What the record holds.
    Keeping(BTreeMap<CallId, StoredRequest>),
}

impl StoredRequest {
    /// A request's plan only ever loses settings, so their number tells two versions apart.
    pub fn is_same_version(&self, other: &Self) -> bool {
        let version = |it: &Self| (it.plan.values.len(), it.deadline, it.power_taken_at);
        version(self) == version(other)
    }

    pub fn reason_not_to_resume(&self, latest_until: Option<Time>, now: Time) -> Option<Error> {
        let message = match latest_until {
            None => "the computer restarted while it was pending; ask for it again",
            Some(_) if now >= self.deadline => "the service was stopped until after its deadline; ask for it again",
            Some(_) => return None,
        };
        Some(Error::new(ErrorKind::Deadline, message))
    }
}
