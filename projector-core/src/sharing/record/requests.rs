//! A service's pending requests, as the port's record file holds them. Other processes pass them on unchanged.

use crate::Model;
use crate::runtime::{LeftRequests, StoredRequest};
use crate::sharing::socket::{MessageDecoder, messages};
use crate::time::Time;
use serde::{Deserialize, Serialize};

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct PendingRequests {
    list: Vec<Request>,
    /// The time of the last change that their service knew of. A later one makes them outdated.
    pub latest_until: Time,
    pub is_from_earlier_boot: bool,
}

#[derive(Serialize, Deserialize)]
struct Request {
    label: String,
    plan: messages::Plan,
    ended: Vec<messages::ReportEntry>,
    made_at: Time,
    deadline: Time,
    power_taken_at: Option<Time>,
}

impl PendingRequests {
    pub fn new(requests: Vec<StoredRequest>) -> Self {
        let mut list = Vec::new();
        for StoredRequest { label, plan, ended, made_at, deadline, power_taken_at } in requests {
            let ended = ended.into_iter().map(Into::into).collect();
            list.push(Request { label, plan: plan.into(), ended, made_at, deadline, power_taken_at });
        }
        Self { list, ..Self::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    pub fn decode(self, model: &'static Model) -> LeftRequests {
        let (decoder, mut requests) = (MessageDecoder { model }, Vec::new());
        for Request { label, plan, ended, made_at, deadline, power_taken_at } in self.list {
            requests.push(StoredRequest {
                label,
                plan: decoder.plan(plan),
                ended: ended.into_iter().map(|entry| decoder.entry(entry)).collect(),
                made_at,
                deadline,
                power_taken_at,
            });
        }
        let latest_until = if self.is_from_earlier_boot { None } else { Some(self.latest_until) };
        LeftRequests { requests, latest_until }
    }
}
