//! The port record: what the next process to have a port needs to know.

mod file;
mod keeper;
mod port_record;
mod requests;

pub(super) use {
    keeper::{RecordKeeper, busy_until},
    port_record::PortRecord,
};
