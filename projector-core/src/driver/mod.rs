//! Driving the engine with a port, the computer's clock and threads, or passing its calls on to a service.

mod attended;
mod board;
mod desk;
mod lookout;
mod mailbox;
mod memory;
mod options;
mod relay;
mod run;
mod service;
mod ticket;

pub(crate) use {
    board::{Board, lock},
    lookout::Lookout,
    mailbox::{Mailbox, Message},
    run::Driver,
    ticket::Interest,
};
pub use {options::Options, ticket::Ticket};
