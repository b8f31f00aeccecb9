//! One binary for all the Rust tests, which links once.

mod asynchronous;
mod check;
mod diagnose;
mod documents;
mod emulator;
mod import;
mod layouts;
mod outcomes;
mod owner;
mod power;
mod properties;
mod script;
mod simulation;
mod typed;
mod wire;
