//! PJLink Class 1. `server` holds the connections, `line` and `auth` read them, and `answers` asks the owner.

mod answers;
mod auth;
mod door;
mod line;
mod server;

pub use door::{Door, given_address};
pub use server::MAX_CONNECTIONS;
