//! Runs the engine with a real port, clock and threads, or passes its calls on to a service.

mod backend;
mod backlog;
mod cancel_token;
mod dispatcher;
mod driver;
mod interruptible_port;
mod ipc_server;
mod ipc_session;
mod local_backend;
mod mailbox;
mod options;
mod owner_context;
mod port_record;
mod remote_backend;
mod service_watcher;
mod state_publisher;
mod ticket;

pub(crate) use {
    cancel_token::{CancelOnDrop, CancelToken},
    driver::Driver,
    mailbox::{Mailbox, OwnerMessage},
    service_watcher::ServiceWatcher,
    state_publisher::{StatePublisher, lock},
};
pub use {options::Options, ticket::Ticket};
