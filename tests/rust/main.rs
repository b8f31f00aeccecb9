//! One binary for all the Rust tests, which links once.

mod apply_adjust_toggle;
mod asynchronous;
mod check;
mod decoding;
mod documents;
mod embedded;
mod emulator;
mod import;
mod json;
mod layouts;
mod mutation;
mod own_spec;
mod owner;
mod power;
mod properties;
mod recordings;
mod scripted_unit;
mod simulation;
mod slip_generator;
mod streams;
mod success;
mod through_service;
#[cfg(target_os = "linux")]
mod turns;
mod typed;
mod wire;
