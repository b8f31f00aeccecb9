//! The subcommands, but for `serve` and `rooms`, which have folders of their own.

pub mod completion;
pub mod decode;
pub mod device;
pub mod doctor;
pub mod emulate;
pub mod encode;
pub mod frame_format;
pub mod man_page;
pub mod model_listings;
pub mod serial_ports;
pub mod setup;
pub mod spec;
pub mod watch;
