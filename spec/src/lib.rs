//! The YAML files of this folder, embedded so that they travel with a published crate.
#![no_std]

/// Each file's path from the workspace root and its content, sorted by path.
pub static FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/files.rs"));
