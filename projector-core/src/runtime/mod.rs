//! Runs the engine with a real port, clock and threads, or passes its calls on to a service.

mod backend;
mod backlog;
mod cancel_token;
mod dispatcher;
mod driver;
mod idle_timer;
mod interruptible_port;
mod ipc_server;
mod ipc_session;
mod legacy_note;
mod local_backend;
mod mailbox;
mod options;
mod outbox;
mod owner_context;
mod record_broadcast;
mod record_keeper;
mod remote_backend;
mod sequencer;
mod state_publisher;
mod ticket;

pub(crate) use {
    cancel_token::{CancelOnDrop, CancelToken},
    driver::Driver,
    idle_timer::IdleTimer,
    mailbox::{Mailbox, OwnerMessage},
    state_publisher::{StatePublisher, lock},
    ticket::Caller,
};
pub use {options::Options, ticket::Ticket};
