//! Driving the engine with a port, the computer's clock and threads, or passing its calls on to a service.

mod dispatcher;
mod driver;
mod interruptible_port;
mod ipc_server;
mod mailbox;
mod options;
mod port_record;
mod remote_backend;
mod service_watcher;
mod state_publisher;
mod ticket;

pub(crate) use {
    driver::Driver,
    mailbox::{Mailbox, OwnerMessage},
    service_watcher::ServiceWatcher,
    state_publisher::{StatePublisher, lock},
    ticket::CancelToken,
};
pub use {options::Options, ticket::Ticket};
