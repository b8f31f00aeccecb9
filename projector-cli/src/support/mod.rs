//! What several subcommands need of the computer: its files, its terminal, its signals and its sockets.

pub mod env;
pub mod files;
pub mod listen;
pub mod logging;
pub mod mutex;
pub mod open_file_limit;
pub mod output;
pub mod prompt;
pub mod shutdown;
