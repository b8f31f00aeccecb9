//! PJLink Class 1. `server` holds the connections, `line` and `auth` read them, and `answers` asks the owner.

mod auth;
mod commands;
mod connections;
mod listener;
mod parse;

pub use connections::MAX_CONNECTIONS;
pub use listener::{PjlinkListener, given_address};
