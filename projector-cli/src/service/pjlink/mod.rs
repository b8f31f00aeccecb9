//! The PJLink Class 1 front end.
//!
//! `listener` binds the address, `connections` accepts clients, `parse` and `auth` read their lines, and `commands`
//! answers them.

mod auth;
mod commands;
mod connections;
mod listener;
mod parse;

pub use connections::MAX_CONNECTIONS;
pub use listener::{PjlinkListener, address_from_option};
