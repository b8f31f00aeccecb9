//! Runs the engine with a real port, clock and threads. It knows nothing of other processes: `sharing` adds that,
//! through the traits in `route` and `peers`.

mod backend;
mod cancel_token;
mod dispatcher;
mod driver;
mod idle_timer;
mod interruptible_port;
mod local;
mod mailbox;
mod mutex;
mod options;
mod owner_context;
mod peers;
mod restart;
mod route;
mod state_publisher;
mod stored_requests;
mod ticket;
mod transfer;
mod wakeup;

pub(crate) use {
    backend::{Backend, Update},
    cancel_token::{CancelOnDrop, CancelToken},
    dispatcher::KeepPort,
    driver::Driver,
    idle_timer::release_when_idle,
    local::Local,
    mailbox::{Mailbox, Message},
    mutex::lock,
    peers::Peers,
    route::{Direct, Route},
    state_publisher::StatePublisher,
    stored_requests::{LeftRequests, ResumeHandler, StoredRequest},
    ticket::Caller,
    transfer::outdated,
    wakeup::Wakeup,
};
pub use {options::Options, stored_requests::ResumedRequest, ticket::Ticket};
